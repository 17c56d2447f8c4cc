/* A network as a list of steps between tapes. _models/nam/wavenet/program.py writes it. */
#ifndef AFX_WAVENET_PLAN_H
#define AFX_WAVENET_PLAN_H

#include <stdint.h>

enum { PASS_FRAMES = 64, MAX_LAYER_CHANNELS = 32, INPUT_TAPE = 0, NO_TAPE = -1, NO_RING = 0 };

/* One signal within the network: a row of floats for each channel. See tape.h. */
typedef struct {
    int32_t start; /* in floats, from the start of the state */
    int32_t channels, length, stride;
} wavenet_tape;

typedef enum {
    STEP_CONVOLVE, /* numbers: bias[output], weight[tap, newest first][input][output] */
    STEP_ACTIVATE, /* numbers: a `bend` for each channel, if the curve is CURVE_BENT */
    STEP_ADD,      /* input + second */
    STEP_MULTIPLY, /* input * second */
    STEP_BLEND,    /* from `input` to `second`, as `third` goes from 0 to 1 */
    STEP_LAYER,    /* see layer.h */
} wavenet_operation;

typedef enum {
    CURVE_TANH,
    CURVE_BENT,
    CURVE_SIGMOID,
    CURVE_SILU,
    CURVE_HARDSWISH,
    CURVE_SOFTSIGN,
    CURVE_FASTTANH,
} wavenet_curve;

typedef struct {
    int32_t operation;
    int32_t output, input, second, third; /* tapes */
    int32_t taps, dilation;
    int32_t curve, first_channel; /* an activation may take only the upper rows of its input */
    int32_t numbers;              /* where its own start */
} wavenet_step;

/* The tapes follow, then the steps, then the numbers. */
typedef struct {
    int32_t plan_bytes, state_floats;
    int32_t tapes, steps;
    int32_t output; /* a tape */
} wavenet_plan;

#endif
