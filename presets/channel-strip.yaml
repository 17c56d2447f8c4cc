name: Channel strip
description: All three circuits. The Flatline levels, the Pultec shapes, the Fairchild catches peaks.
chain:
  - effect: flatline
    sustain: 3
  - effect: pultec
    low_freq_hz: 100
    low_boost: 3
    low_cut: 2
    high_freq_hz: 10000
    high_boost: 3
  - effect: fairchild
    threshold: 4
midi:
  11: flatline.sustain
