name: Vocal
description: A lead voice held steady by the Fairchild, with a little air from the Pultec.
input_peak_db: -12  # for the loudest line
chain:
  - effect: highpass
    freq_hz: 80
  - effect: fairchild
    threshold: 5
    dc_threshold: 2
    time_constant: 2
    output_db: 4             # makes up what the limiting takes
  - effect: pultec           # after the limiter, so that the air does not drive it
    high_freq_hz: 12000
    high_boost: 3
    bandwidth: 8
midi:
  11: fairchild.threshold
  74: pultec.high_boost
  80: bypass
  81: mute
