/* A dilated convolution, in tiles of a few output channels by a few strips. A tile's sums stay in
 * registers over all taps and inputs, so each load feeds several multiplications. */
#ifndef AFX_WAVENET_CONVOLVE_H
#define AFX_WAVENET_CONVOLVE_H

#include "tape.h"

/* ARM has 32 vector registers, and x86-64 has 16. */
#ifdef __aarch64__
enum { TILE_SUMS = 16 };
#else
enum { TILE_SUMS = 12 };
#endif

/* What the sums start from, beside the bias. */
typedef enum { NO_EXTRA, EXTRA_MIXED_IN, EXTRA_ADDED } extra_term;

typedef struct {
    tape_rows input, output;
    int taps, dilation;
    const float *numbers; /* bias[output], weight[tap, newest first][input][output] */
    extra_term term;
    tape_rows extra;     /* one row to mix in, or a row to add to each output */
    const float *mix_in; /* [output] */
} convolution;

INLINE strip starting_sum(const convolution *c, int row, int t) {
    const strip bias = strip_of(c->numbers[row]);
    if (c->term == EXTRA_MIXED_IN)
        return strip_fma(strip_of(c->mix_in[row]), strip_load(c->extra.now + t), bias);
    if (c->term == EXTRA_ADDED) return bias + strip_load(c->extra.now + row * c->extra.stride + t);
    return bias;
}

INLINE void convolve_tile(const convolution *c, int row, int t, const int rows, const int strips) {
    strip sum[MAX_TILE_ROWS][MAX_TILE_STRIPS];
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int s = 0; s < strips; s++) sum[r][s] = starting_sum(c, row + r, t + s * STRIP);
    }
    const float *weight = c->numbers + c->output.channels + row;
    const float *ring = c->input.now - c->input.position;
    ptrdiff_t at = c->input.position + t;
    for (int tap = 0; tap < c->taps; tap++) {
        const float *input = ring + at;
        for (int i = 0; i < c->input.channels; i++) {
            UNROLL for (int s = 0; s < strips; s++) {
                const strip x = strip_load(input + s * STRIP);
                UNROLL for (int r = 0; r < rows; r++) sum[r][s] =
                    strip_fma(x, strip_of(weight[r]), sum[r][s]);
            }
            input += c->input.stride;
            weight += c->output.channels;
        }
        at -= c->dilation;
        if (at < 0) at += c->input.length;
    }
    UNROLL for (int r = 0; r < rows; r++) {
        float *output = c->output.now + (row + r) * c->output.stride + t;
        UNROLL for (int s = 0; s < strips; s++) strip_store(output + s * STRIP, sum[r][s]);
    }
}

/* Output channels [first, end), `rows` at a time. */
INLINE void convolve_rows(const wavenet_pass *pass, const convolution *c, int first, int end,
                          const int rows) {
    const int strips = rows * MAX_TILE_STRIPS <= TILE_SUMS ? MAX_TILE_STRIPS : MAX_TILE_STRIPS / 2;
    const int frames = pass->frames;
    int t = 0;
    for (; t + strips * STRIP <= frames; t += strips * STRIP)
        for (int row = first; row < end; row += rows) convolve_tile(c, row, t, rows, strips);
    /* A lone strip has too few sums to keep the multipliers busy, unless its tile is taller. */
    for (; t < frames; t += STRIP) {
        int row = first;
        for (; row + 2 * rows <= end; row += 2 * rows) convolve_tile(c, row, t, 2 * rows, 1);
        if (row < end) convolve_tile(c, row, t, rows, 1);
    }
}

#endif
