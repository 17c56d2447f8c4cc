/* A resampler whose ratio may change at any frame: a Kaiser-windowed sinc, read between the rows of
 * a table. It is flat to 0.86 of the lower rate's Nyquist frequency, and stops all above that one.
 */
#ifndef AFX_ENGINE_RESAMPLER_H
#define AFX_ENGINE_RESAMPLER_H

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/kaiser.h"

enum { RESAMPLER_SPAN = 96 /* frames at the lower rate */, RESAMPLER_PHASES = 256 };
#define RESAMPLER_CUTOFF 0.93
#define RESAMPLER_BETA 10.0

typedef float quartet __attribute__((vector_size(16), aligned(4), may_alias));

typedef struct {
    size_t channels, taps, oldest;
    float *table;  /* a row of taps for each phase from 0 to 1, both included */
    float *kernel; /* the row for the frame in hand */
    float *past;   /* each channel's last `taps` samples, twice over, so that no reading wraps */
} resampler;

/* [main] `step` is input frames for each output frame. Returns false if there is no memory. */
static inline bool resampler_start(resampler *r, size_t channels, double step) {
    const double pi = 3.14159265358979323846, stretch = fmax(step, 1);
    const size_t taps = 4 * (size_t)ceil(RESAMPLER_SPAN * stretch / 4);
    const size_t table_floats = (RESAMPLER_PHASES + 1) * taps;
    float *memory = calloc(table_floats + taps + 2 * taps * channels, sizeof(float));
    if (!memory) return false;
    *r =
        (resampler){channels, taps, 0, memory, memory + table_floats, memory + table_floats + taps};

    const double half = (double)taps / 2, band = RESAMPLER_CUTOFF / stretch;
    for (size_t phase = 0; phase <= RESAMPLER_PHASES; phase++) {
        for (size_t tap = 0; tap < taps; tap++) {
            const double t = (double)tap + 1 - half - (double)phase / RESAMPLER_PHASES;
            const double sinc = t == 0 ? 1 : sin(pi * band * t) / (pi * band * t);
            memory[phase * taps + tap] = (float)(band * sinc * kaiser(t / half, RESAMPLER_BETA));
        }
    }
    return true;
}

static inline void resampler_end(resampler *r) { free(r->table); }

/* [audio] Take one more frame. A sample that is not finite would spoil a whole span, so it is 0. */
static inline void resampler_feed(resampler *r, const float *frame) {
    for (size_t c = 0; c < r->channels; c++) {
        float *place = r->past + 2 * r->taps * c + r->oldest;
        place[0] = place[r->taps] = isfinite(frame[c]) ? frame[c] : 0;
    }
    if (++r->oldest == r->taps) r->oldest = 0;
}

/* [audio] The signal at `taps / 2 - phase` frames before the newest. Holds for 0 <= phase < 1. */
static inline void resampler_read(resampler *r, double phase, float *frame) {
    const size_t row = (size_t)(phase * RESAMPLER_PHASES), quartets = r->taps / 4;
    const float share = (float)(phase * RESAMPLER_PHASES - (double)row);
    const quartet *below = (const quartet *)(r->table + row * r->taps), *above = below + quartets;
    quartet *kernel = (quartet *)r->kernel;
    for (size_t q = 0; q < quartets; q++) kernel[q] = below[q] + share * (above[q] - below[q]);
    for (size_t c = 0; c < r->channels; c++) {
        const quartet *past = (const quartet *)(r->past + 2 * r->taps * c + r->oldest);
        quartet sum = {0};
        for (size_t q = 0; q < quartets; q++) sum += kernel[q] * past[q];
        frame[c] = sum[0] + sum[1] + sum[2] + sum[3];
    }
}

#endif
