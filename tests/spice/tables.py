"""The netlists' output for a steady 1 kHz tone, as ngspice gave it when they were drawn up."""

FAIRCHILD_SECONDS = 0.1
FAIRCHILD_REST_GAIN_DB = 7.92
FAIRCHILD_FULL_SCALE_DBU = 22
FAIRCHILD_INPUTS_DBU = (-20, -10, 0, 10, 20)

# By threshold and dc_threshold, at time constant 1, before the gain at rest is divided out.
FAIRCHILD_OUTPUTS_DBU = {
    (0, 1): (-12.08, -2.08, 7.92, 17.96, 28.29),
    (3, 1): (-12.17, -2.61, 6.04, 12.77, 17.78),
    (5, 1): (-12.53, -3.73, 3.23, 8.46, 10.42),
    (10, 1): (-14.16, -7.70, -2.67, -1.48, -2.13),
    (5, 5): (-12.08, -2.08, 7.91, 15.64, 18.30),
    (10, 9): (-12.08, -2.08, 7.64, 10.26, 11.04),
}

# For the three loudest inputs, rounded to whole decibels.
FAIRCHILD_THIRD_HARMONICS_DB = {
    (0, 1): (-80, -60, -40),
    (3, 1): (-71, -49, -35),
    (5, 1): (-64, -67, -34),
    (10, 1): (-57, -40, -13),
    (5, 5): (-80, -54, -43),
    (10, 9): (-79, -46, -41),
}

FLATLINE_SECONDS = 2
FLATLINE_INPUTS_DB = (-40, -30, -20, -10, 0)

# By sustain, with output_db at 0.
FLATLINE_OUTPUTS_DB = {
    0: (-30.59, -20.60, -10.60, -7.65, 0.19),
    5: (-26.78, -16.78, -8.63, -7.20, 0.34),
    10: (-12.96, -8.49, -7.58, -5.15, 1.66),
}
