name: Master, mid-side
description: Limits the centre of a stereo mix more than its sides, and lifts both ends a little.
input_peak_db: -6  # for the mix; this is no brick-wall limiter
chain:
  - effect: pultec
    low_freq_hz: 30
    low_boost: 2
    high_freq_hz: 16000
    high_boost: 2
    bandwidth: 10
  - effect: fairchild
    mode: mid_side
    threshold: 2.5           # the mid
    dc_threshold: 2
    time_constant: 2
    second:                  # the side: limited less, so loud passages widen
      threshold: 2
    sidechain_highpass_hz: 60
    output_db: 2
midi:
  11: fairchild.threshold
  71: pultec.low_boost
  74: pultec.high_boost
  80: bypass
