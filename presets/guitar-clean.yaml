name: Guitar clean
description: Light, bright compression that keeps a DI guitar's dynamics.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: highpass
    freq_hz: 60              # under the low E, and under drop D
  - effect: flatline
    sustain: 8
    output_db: -13.5
    mix: 0.7                 # the dry share keeps the attack
  - effect: pultec
    high_freq_hz: 5000
    high_boost: 3
    bandwidth: 7
midi:
  11: flatline.sustain
  74: pultec.high_boost
  80: bypass
  81: mute
