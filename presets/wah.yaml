name: Wah
description: A wah on the expression pedal, into a distortion.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate
    threshold_db: -60
  - effect: wah
    pedal: 3
    output_db: 0
  - effect: distortion
    distortion: 8
  - effect: tube_preamp
    gain: 5
    middle: 8
    output_db: 13
  - effect: cabinet
    speaker: combo
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 7.1
  - effect: reverb
    decay_s: 0.9
    mix: 0.12
midi:
  11: wah.pedal
  74: distortion.filter
  80: bypass
  81: mute
  82: wah.bypass
