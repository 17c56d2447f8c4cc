name: Vocal
description: A lead voice held steady by the Fairchild, with a little air from the Pultec.
chain:
  - effect: highpass
    freq_hz: 80
  - effect: fairchild
    threshold: 5
    time_constant: 2
  - effect: pultec
    high_freq_hz: 12000
    high_boost: 3
    bandwidth: 8
midi:
  11: fairchild.threshold
