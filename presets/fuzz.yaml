name: Fuzz
description: A thick, sustaining fuzz through a heavy cabinet.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate
    threshold_db: -60
  - effect: sustain_fuzz
    sustain: 8
    tone: 8
  - effect: tube_preamp
    gain: 5
    middle: 8                # gives back what the fuzz scoops out
    bass: 1
    output_db: 14
  - effect: cabinet
    speaker: heavy
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 7.3
  - effect: reverb
    decay_s: 1.2
    mix: 0.12
midi:
  11: {target: sustain_fuzz.sustain, min: 2, max: 10}
  74: sustain_fuzz.tone
  80: bypass
  81: mute
  82: reverb.bypass
