name: Podcast
description: Close, level speech, with the room turned down between sentences.
input_peak_db: -12  # for your loudest words
chain:
  - effect: highpass
    freq_hz: 80
  - effect: gate
    threshold_db: -37        # set it just above the room's noise
    hysteresis_db: 4
    hold_ms: 200
    release_ms: 250
    range_db: 12             # a dip, since dead silence sounds like a dropped call
  - effect: pultec
    low_freq_hz: 100
    low_boost: 2
    high_freq_hz: 4000       # consonants
    high_boost: 2.5
    bandwidth: 7
  - effect: fairchild
    threshold: 6
    time_constant: 1
    output_db: 7
midi:
  11: fairchild.threshold
  74: pultec.high_boost
  80: bypass
  81: mute
