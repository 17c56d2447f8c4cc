name: Bass
description: A DI bass with even notes and a firm bottom.
input_peak_db: -12  # for your hardest note
chain:
  - effect: highpass
    freq_hz: 25              # under a five-string's low B
  - effect: fairchild
    threshold: 4
    time_constant: 2         # at 1, the gain would ripple more with a low note
    output_db: 3
  - effect: pultec
    low_freq_hz: 60
    low_boost: 4
    low_cut: 3
    high_cut_freq_hz: 10000  # less string noise
    high_cut: 2
midi:
  11: fairchild.threshold
  71: pultec.low_boost
  80: bypass
  81: mute
