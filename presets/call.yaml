name: Call
description: A clean, level voice with little delay, for a virtual microphone.
input_peak_db: -12  # anything from -32 to -1 will do
chain:
  - effect: highpass
    freq_hz: 90
  - effect: denoise          # for typing or traffic, add "method: rnnoise"
    reduction_db: 24
  - effect: leveler          # gives the circuits the same level from every voice
    id: rider
    target_lufs: -20
    output_db: -5
  - effect: pultec
    high_freq_hz: 3000       # presence that a call's narrow band still carries
    high_boost: 2
    bandwidth: 7
  - effect: deesser
  - effect: fairchild
    threshold: 5
    time_constant: 1
    oversample: 2
    output_db: 17
  - effect: leveler          # trims what the circuits leave; set the loudness here
    target_lufs: -16
    max_gain_db: 4
  - effect: limiter
    ceiling_db: -1.1
midi:
  11: deesser.amount
  74: pultec.high_boost
  80: bypass
  81: mute
