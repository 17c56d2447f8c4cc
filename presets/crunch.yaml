name: Crunch
description: A treble booster pushes the amplifier into break-up, for rhythm.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate
    threshold_db: -66
    range_db: 20
  - effect: treble_booster
    output_db: -3            # hot, to drive the amplifier
  - effect: tube_preamp
    gain: 8
    bass: 1
    output_db: 4
  - effect: cabinet
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 7.7
  - effect: reverb
    decay_s: 0.9
    mix: 0.12
midi:
  11: {target: tube_preamp.gain, min: 5, max: 10}
  74: tube_preamp.treble
  80: bypass
  81: mute
  82: treble_booster.bypass
