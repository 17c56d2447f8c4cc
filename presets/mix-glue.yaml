name: Mix glue
description: The Fairchild alone, taking a decibel or two off a stereo mix.
input_peak_db: -6  # for the mix
chain:
  - effect: fairchild
    threshold: 2.5
    dc_threshold: 2
    time_constant: 5         # lets go of a peak sooner than of a loud passage
    sidechain_highpass_hz: 60
    output_db: 2.5
midi:
  11: fairchild.threshold
  80: bypass
