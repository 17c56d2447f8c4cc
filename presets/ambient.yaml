name: Ambient
description: Long clean notes, with echoes from side to side in a vast hall.
input_peak_db: -12  # for your hardest strum
chain:
  - effect: pultec           # bright and lean, so that the long tail stays clear
    low_freq_hz: 100
    low_cut: 7
    high_freq_hz: 4000
    high_boost: 4
    output_db: 10
  - effect: cabinet
    speaker: combo
  - effect: flatline
    sustain: 9
    attack_uf: 47
    output_db: -15
  - effect: fairchild        # holds every rig at the same loudness
    threshold: 10
    dc_threshold: 5
    time_constant: 1
    output_db: 13.6
  - effect: delay
    time_ms: 520
    feedback: 0.55
    tone: 7
    ping_pong: true
  - effect: reverb
    decay_s: 7
    mix: 0.4
midi:
  11: {target: reverb.mix, min: 0.1, max: 0.8}
  74: reverb.damping
  80: bypass
  81: mute
  82: delay.bypass
  83: tap
