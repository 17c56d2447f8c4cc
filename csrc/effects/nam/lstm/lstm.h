/* A stack of LSTM layers, a sample at a time:
 *
 *     i, f, g, o = W [input; h] + b
 *     c = sigmoid(f) c + sigmoid(i) tanh(g)
 *     h = sigmoid(o) tanh(c)
 *
 * analogfx/_models/nam/lstm.py packs it. It scales each gate's weights so that the sums are
 * exponents: sigmoid is 1 / (2^z + 1), and tanh is (2^z - 1) / (2^z + 1). */
#ifndef AFX_LSTM_H
#define AFX_LSTM_H

#include <string.h>

#include "dsp/fastmath.h"
#include "gate.h"

enum { INPUT_GATE, FORGET_GATE, CANDIDATE, OUTPUT_GATE, GATES };
enum { TILE_UNITS = 8, ROW_FLOATS = GATES * TILE_UNITS };

/* Read only. The numbers are the starting c and h of each layer; the output's weights; and then,
 * for each tile of each layer, rows of [gate][unit]: the bias, one for each input, one for each h.
 */
typedef struct {
    int32_t layers;
    int32_t size;  /* even; a unit that pads it has no weights, and stays at 0 */
    int32_t width; /* the size in whole tiles */
    float bias;
    int32_t unused[4]; /* aligns the numbers */
    float numbers[];
} lstm;

/* Each layer has c, then two copies of h, which take turns to be the newer. */
typedef struct {
    int32_t newer;
    _Alignas(32) float layers[];
} lstm_state;

enum { STATE_ROWS = 3 };

/* [main] 0 unless so many bytes hold a whole network. */
static inline size_t lstm_state_bytes(const lstm *net, size_t bytes) {
    if (bytes < sizeof *net || net->layers < 1 || net->size < 2 || net->size % 2) return 0;
    if (net->width < net->size || net->width % TILE_UNITS) return 0;
    const double layers = net->layers, rows = 1 + layers + (2 * layers - 1) * net->size;
    if (bytes < sizeof *net + (2 * layers + 1 + GATES * rows) * net->width * sizeof(float))
        return 0;
    return sizeof(lstm_state) + (size_t)(STATE_ROWS * net->layers * net->width) * sizeof(float);
}

/* [main] From now on, it starts where `state` is. */
static inline void lstm_keep_start(lstm *net, const lstm_state *state) {
    const int width = net->width;
    for (int layer = 0; layer < net->layers; layer++) {
        const float *c = state->layers + STATE_ROWS * layer * width;
        float *start = net->numbers + 2 * layer * width;
        memcpy(start, c, width * sizeof(float));
        memcpy(start + width, c + (1 + state->newer) * width, width * sizeof(float));
    }
}

/* [audio thread] From a zeroed state. */
static inline void lstm_start(lstm_state *state, const lstm *net) {
    const int width = net->width;
    for (int layer = 0; layer < net->layers; layer++) {
        memcpy(state->layers + STATE_ROWS * layer * width, net->numbers + 2 * layer * width,
               2 * width * sizeof(float));
    }
}

/* Two sets of sums, for the even and the odd rows, so that no addition waits for the last. */
INLINE void lstm_gather(strip sums[2][GATES], const float *rows, const float *values, int count) {
    for (int k = 0; k < count; k += 2, rows += 2 * ROW_FLOATS) {
        UNROLL for (int gate = 0; gate < GATES; gate++) {
            sums[0][gate] += values[k] * strip_load(rows + gate * TILE_UNITS);
            sums[1][gate] += values[k + 1] * strip_load(rows + ROW_FLOATS + gate * TILE_UNITS);
        }
    }
}

/* Moves c on, and returns h. */
INLINE strip lstm_cell(strip sums[2][GATES], strip *c) {
    power_of_two z[GATES];
    UNROLL for (int gate = 0; gate < GATES; gate++) {
        z[gate] = gate_power(sums[0][gate] + sums[1][gate]);
    }
    *c = *c / z[FORGET_GATE].plus_one +
         z[CANDIDATE].less_one / (z[CANDIDATE].plus_one * z[INPUT_GATE].plus_one);
    const power_of_two squashed = gate_power(*c * (float)(2 * LOG2_E));
    return squashed.less_one / (squashed.plus_one * z[OUTPUT_GATE].plus_one);
}

/* One sample of one layer, which has one input or `size`. Returns the next layer's rows. */
INLINE const float *lstm_layer(const lstm *net, const float *rows, const float *input, int inputs,
                               float *c, const float *old_h, float *new_h) {
    const int tile_floats = (1 + inputs + net->size) * ROW_FLOATS;
    for (int unit = 0; unit < net->size; unit += STRIP) {
        const float *row = rows + unit / TILE_UNITS * tile_floats + unit % TILE_UNITS;
        strip sums[2][GATES];
        UNROLL for (int gate = 0; gate < GATES; gate++) {
            sums[0][gate] = strip_load(row + gate * TILE_UNITS);
            sums[1][gate] = inputs > 1 ? strip_of(0)
                                       : *input * strip_load(row + ROW_FLOATS + gate * TILE_UNITS);
        }
        if (inputs > 1) lstm_gather(sums, row + ROW_FLOATS, input, inputs);
        lstm_gather(sums, row + (1 + inputs) * ROW_FLOATS, old_h, net->size);
        strip_store(new_h + unit, lstm_cell(sums, (strip *)(c + unit)));
    }
    return rows + net->width / TILE_UNITS * tile_floats;
}

INLINE float lstm_output(const float *weights, const float *h, int size) {
    strip sums = {0};
    for (int unit = 0; unit < size; unit += STRIP)
        sums += strip_load(weights + unit) * strip_load(h + unit);
    float sum = 0;
    UNROLL for (int k = 0; k < STRIP; k += 2) sum += sums[k] + sums[k + 1];
    return sum;
}

/* [audio thread] In place. */
static inline void lstm_process(lstm_state *state, const lstm *net, float *samples, int count) {
    const int width = net->width;
    const float *output_weights = net->numbers + 2 * net->layers * width;
    for (int n = 0; n < count; n++) {
        const int old_at = (1 + state->newer) * width, new_at = (2 - state->newer) * width;
        state->newer ^= 1;
        float *c = state->layers;
        const float *rows =
            lstm_layer(net, output_weights + width, samples + n, 1, c, c + old_at, c + new_at);
        for (int layer = 1; layer < net->layers; layer++) {
            const float *below = c + new_at;
            c += STATE_ROWS * width;
            rows = lstm_layer(net, rows, below, net->size, c, c + old_at, c + new_at);
        }
        samples[n] = net->bias + lstm_output(output_weights, c + new_at, net->size);
    }
}

#endif
