name: Lead
description: An overdrive into a hot amplifier, with an echo, for solos.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: gate
    threshold_db: -60
  - effect: overdrive
    drive: 8
    tone: 6
    output_db: 8             # hot, to drive the amplifier
  - effect: tube_preamp
    gain: 9
    middle: 8
    bass: 1
    output_db: 0
  - effect: cabinet
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 9
  - effect: delay
    time_ms: 380
    tone: 6
    mix: 0.2
  - effect: reverb
    mix: 0.12
midi:
  11: {target: delay.mix, min: 0, max: 0.5}
  74: overdrive.tone
  80: bypass
  81: mute
  82: delay.bypass
  83: tap
