# Version 1 of the format. Every release must open this file, so never edit it.
version: 1
name: Frozen
description: Every effect, and a capture both in and beside its preset.
chain:
  - highpass
  - effect: gate
    threshold_db: -66
  - effect: flatline
    sustain: 7
    oversample: 2
  - effect: pultec
    id: eq
    low_freq_hz: 100
    low_boost: 4
  - effect: fairchild
    threshold: 3
    second: {threshold: 2}
  - effect: captured
    id: beside
    capture: v1.capture
    mix: 0.5
  - effect: captured
    id: within
    capture:
      version: 1
      rate_hz: 48000
      filter_hz: [20, 20000]
      filter_db: [0, 0]
      detector_attack_ms: [1, 1]
      detector_release_ms: [30, 30]
      curve_level_db: [-60, -20, 0]
      curve_gain_db: [0, 0, -10]  # 2:1
      smoother_attack_ms: [2, 10, 50]
      smoother_release_ms: [30, 100, 200]
      smoother_weights: [1, 1, 1]
  - effect: gain
    gain_db: -3
midi:
  11: flatline.sustain
  80: bypass
