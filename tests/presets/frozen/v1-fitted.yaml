# Version 1, as `capture fit` wrote it. Every release must open this file, so never edit it.
# Made by `analogfx capture fit` from the test signal, played through our simulated flatline
# at sustain 8 and output_db -13. No hardware was recorded.
version: 1
name: Captured Flatline
description: An example capture, made from our own flatline model and not from hardware.
midi:
  11: captured.mix
  80: bypass
  81: mute
chain:
  - effect: captured
    capture:
      version: 1
      # The rate of the recordings.
      rate_hz: 48000
      # -1 if the unit inverts, else 1.
      polarity: 1
      # The filter's frequencies.
      filter_hz: [31.5, 63, 125, 250, 500, 1000, 2000, 4000, 6300, 10000, 14000, 18000, 20000]
      # Its gain at each of them.
      filter_db: [-0.00946, 0.01589, -0.03397, -0.00763, 0.02415, 0, -0.02024, -0.09064, -0.09302,
        0.02798, 0.00638, -0.12397, -0.21526]
      # The corners of the input and output capacitors; 0 for none.
      highpass_hz: [16.877, 14.857]
      # The detector's rise, for positive and negative samples.
      detector_attack_ms: [7.0459, 5.1451]
      # Its fall, likewise.
      detector_release_ms: [49.988, 125.93]
      # Added to the level before the curve.
      pre_gain_db: -0.62846
      # The curve's input levels, as the peak of a 1 kHz sine in dBFS.
      curve_level_db: [-66, -54, -48, -42, -37, -33, -30, -27, -24, -21, -18, -15, -12, -8, -4, 0]
      # The steady gain at each of them.
      curve_gain_db: [0.33802, 0.32808, 0.31974, 0.31352, 0.31976, 0.34016, 0.35814, -0.4234,
        -2.767, -5.776, -8.5913, -11.187, -13.392, -15.679, -16.968, -17.348]
      # Added to the gain after the curve.
      post_gain_db: 4.8684
      # How fast each of three smoothers turns the gain down.
      smoother_attack_ms: [1.8187, 4.9727, 148.99]
      # How fast each lets it back up.
      smoother_release_ms: [126.22, 170.13, 157.91]
      # Their shares of the gain.
      smoother_weights: [1, 1, 0.11772]
      # How much more the detector hears treble than bass.
      emphasis_db: -0.15556
      # Where the treble levels off.
      emphasis_hz: 590.92
      # 0 if the detector hears the input; 1 is the output.
      feedback: 0.62655
      # The detector never falls under this.
      detector_floor_db: -34.441
      # How far over its own level it can hear.
      detector_reach_db: 12.843
      # Release times go with the gain to this power.
      release_haste: 0.60286
      # The smoothers work on the gain to this power.
      smoother_exponent: -2
      # Where the output clips.
      ceiling_db: -3.535
      # How far under the ceiling it starts to bend.
      ceiling_knee: 0.4182
