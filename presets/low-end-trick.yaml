name: Low-end trick
description: The Pultec's low boost and cut at once, for more weight and less mud.
input_peak_db: -12  # the boost needs the room
chain:
  - effect: pultec
    low_freq_hz: 30          # 60 and 100 move the lift and the dip up
    low_boost: 6
    low_cut: 6               # starts higher than the boost, so the two do not cancel
    output_db: -1.5
midi:
  11: pultec.low_cut
  71: pultec.low_boost
  80: bypass
