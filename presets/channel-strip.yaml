name: Channel strip
description: All three circuits, to level, shape and limit a voice or an instrument.
input_peak_db: -12
chain:
  - effect: flatline         # slow: evens out phrases
    sustain: 6
    output_db: -12
  - effect: pultec
    low_freq_hz: 60
    low_boost: 3
    low_cut: 2
    high_freq_hz: 10000
    high_boost: 2.5
  - effect: fairchild        # fast: catches the peaks that the Flatline lets by
    threshold: 5
    dc_threshold: 4          # a later knee leaves the rest alone
    time_constant: 1
    output_db: 0.5
midi:
  11: flatline.sustain
  12: fairchild.threshold
  71: pultec.low_boost
  74: pultec.high_boost
  80: bypass
  81: mute
