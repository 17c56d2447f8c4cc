# Made by `analogfx capture fit` from the test signal, played through our simulated flatline
# at sustain 8 and output_db -13. No hardware was recorded.
version: 1
name: Captured Flatline
description: An example capture, made from our own flatline model and not from hardware.
input_peak_db: -12  # for your hardest strum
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
      filter_db: [-0.01485, 0.00734, -0.02275, -0.00669, 0.0248, 0, -0.01788, -0.08053, -0.0616,
        0.08667, 0.06209, 0.00096, -0.01587]
      # The corners of the input and output capacitors; 0 for none.
      highpass_hz: [17.025, 14.668]
      # The detector's rise, for positive and negative samples.
      detector_attack_ms: [6.619, 4.3214]
      # Its fall, likewise.
      detector_release_ms: [48.172, 147.47]
      # Added to the level before the curve.
      pre_gain_db: -0.63176
      # The curve's input levels, as the peak of a 1 kHz sine in dBFS.
      curve_level_db: [-66, -54, -48, -42, -37, -33, -30, -27, -24, -21, -18, -15, -12, -8, -4, 0]
      # The steady gain at each of them.
      curve_gain_db: [6.3919, 5.8116, 5.188, 4.1977, 3.0366, 1.824, 0.7037, -0.60518, -2.7385,
        -5.6641, -8.5858, -11.211, -13.42, -15.675, -16.938, -17.367]
      # Added to the gain after the curve.
      post_gain_db: 4.8632
      # How fast each of three smoothers turns the gain down.
      smoother_attack_ms: [2.5152, 2.4908, 98.103]
      # How fast each lets it back up.
      smoother_release_ms: [152.43, 159.72, 162.8]
      # Their shares of the gain.
      smoother_weights: [1, 1, 0.15184]
      # How much more the detector hears treble than bass.
      emphasis_db: 0.08858
      # Where the treble levels off.
      emphasis_hz: 854.62
      # 0 if the detector hears the input; 1 is the output.
      feedback: 0.58627
      # The detector never falls under this.
      detector_floor_db: -29.423
      # How far over its own level it can hear.
      detector_reach_db: 8.6854
      # Release times go with the gain to this power.
      release_haste: 0.65254
      # The smoothers work on the gain to this power.
      smoother_exponent: -2
      # Where the output clips.
      ceiling_db: -3.7144
      # How far under the ceiling it starts to bend.
      ceiling_knee: 0.41146
