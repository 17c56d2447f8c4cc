name: Guitar sustain
description: Even, singing cleans for a DI guitar.
chain:
  - effect: gate
    threshold_db: -66
    release_ms: 400
    range_db: 20
  - effect: flatline
    sustain: 8
    output_db: -14
  - effect: pultec
    high_freq_hz: 4000
    high_boost: 2
    bandwidth: 8
midi:
  7: flatline.output_db
  11: flatline.sustain
