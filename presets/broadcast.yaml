name: Broadcast
description: A finished voice at -16 LUFS, from any microphone level, for a stream or an episode.
input_peak_db: -12  # anything from -32 to -1 will do
chain:
  - effect: highpass
    freq_hz: 70
  - effect: denoise          # first, so that it hears a noise that does not move
    reduction_db: 24
  - effect: leveler          # gives the circuits the same level from every voice
    id: rider
    target_lufs: -20
    output_db: -5
  - effect: pultec
    low_freq_hz: 100
    low_boost: 1.5
    high_freq_hz: 4000       # consonants
    high_boost: 2
    bandwidth: 7
  - effect: deesser
  - effect: fairchild
    threshold: 5
    time_constant: 1
    oversample: 2
    output_db: 17
  - effect: leveler          # trims what the circuits leave; set the loudness here
    target_lufs: -16
    max_gain_db: 4
  - effect: limiter
    ceiling_db: -1.1
midi:
  11: deesser.amount
  74: pultec.high_boost
  80: bypass
  81: mute
