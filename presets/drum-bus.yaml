name: Drum bus
description: Parallel limiting that thickens a kit and keeps its attack.
input_peak_db: -6  # for the kit
chain:
  - effect: fairchild
    threshold: 5
    time_constant: 1         # the fastest, to recover between hits
    # Keeps the kick from ducking the cymbals.
    sidechain_highpass_hz: 90
    output_db: 5.5
    mix: 0.6
  - effect: pultec
    low_freq_hz: 60
    low_boost: 3
    low_cut: 2
    high_freq_hz: 10000
    high_boost: 2
midi:
  11: fairchild.mix
  71: pultec.low_boost
  74: pultec.high_boost
  80: bypass
