name: Guitar sustain
description: Even, singing cleans for a DI guitar.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate             # the Flatline would raise the hum between phrases too
    threshold_db: -66
    release_ms: 400
    range_db: 20
  - effect: flatline
    sustain: 9
    output_db: -14           # lower it as you raise sustain
  - effect: pultec
    high_freq_hz: 4000       # gives back the pick's edge
    high_boost: 2
    bandwidth: 8
midi:
  11: flatline.sustain
  74: pultec.high_boost
  80: bypass
  81: mute
