name: Clean
description: A compressed guitar into a clean amplifier, in a small room.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate             # the Flatline would raise the hum between phrases too
    threshold_db: -66
    range_db: 20
  - effect: highpass         # the cabinet has bass enough
    freq_hz: 160
  - effect: flatline
    sustain: 9
    attack_uf: 47
  - effect: tube_preamp
    gain: 3
    treble: 7
    bass: 1
    output_db: 21
  - effect: cabinet
    speaker: combo
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 8.8
  - effect: reverb
    decay_s: 1.2
    mix: 0.15
midi:
  11: {target: reverb.mix, min: 0, max: 0.5}
  74: tube_preamp.treble
  80: bypass
  81: mute
  82: reverb.bypass
