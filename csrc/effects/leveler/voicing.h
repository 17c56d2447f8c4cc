/* Hears whether a sound has a pitch, by autocorrelation at about 4 kHz. Vowels have one; hiss,
 * rumble, rustling and typing have none. */
#ifndef AFX_LEVELER_VOICING_H
#define AFX_LEVELER_VOICING_H

#include <math.h>
#include <string.h>

#include "dsp/lanes.h"

#define VOICING_RATE_HZ 4000
enum { VOICING_HOP = 40, SHORTEST_LAG = 6, LAGS = 72 }; /* 10 ms; pitches from 59 to 660 Hz */

#define VOICED_CORRELATION 0.6
#define CORRELATION_KEPT 0.6f  /* from one hop to the next */
#define SINE_CORRELATION -0.88 /* at half the period, where a lone sine has -1 */

typedef struct {
    float heard[LAGS + VOICING_HOP]; /* newest first */
    float correlation[LAGS];
    double last_input;
    int count;
} voicing;

typedef struct {
    double period;      /* in samples; 0 if there is no pitch */
    bool has_harmonics; /* unlike a whistle, a resonance, or what a denoiser leaves */
} pitch;

/* True if the sample completes a hop. `voicing_pitch` must then be called. */
INLINE bool voicing_hear(voicing *self, double x) {
    self->heard[VOICING_HOP - ++self->count] = (float)(x + self->last_input);
    self->last_input = x;
    return self->count == VOICING_HOP;
}

static inline void voicing_correlate(voicing *self) {
    typedef float quartet __attribute__((vector_size(16), aligned(4), may_alias));
    enum { AT_ONCE = 6 }; /* sums that do not wait for each other */
    for (int lag = 0; lag < LAGS; lag += 4 * AT_ONCE) {
        quartet sum[AT_ONCE], *kept = (quartet *)&self->correlation[lag];
        UNROLL for (int k = 0; k < AT_ONCE; k++) sum[k] = CORRELATION_KEPT * kept[k];
        for (int n = 0; n < VOICING_HOP; n++) {
            const quartet *older = (const quartet *)&self->heard[n + lag];
            UNROLL for (int k = 0; k < AT_ONCE; k++) sum[k] += self->heard[n] * older[k];
        }
        UNROLL for (int k = 0; k < AT_ONCE; k++) kept[k] = sum[k];
    }
    memmove(&self->heard[VOICING_HOP], self->heard, LAGS * sizeof(float));
    self->count = 0;
}

/* The correlation of the sound's slope, in which the harmonics count for more. */
static inline double slope_correlation(const float r[], double lag) {
    const int whole = (int)lag;
    const double below = 2.0 * r[whole] - r[whole - 1] - r[whole + 1];
    const double above = 2.0 * r[whole + 1] - r[whole] - r[whole + 2];
    return below + (lag - whole) * (above - below);
}

/* Close a hop. */
static inline pitch voicing_pitch(voicing *self) {
    voicing_correlate(self);
    const float *r = self->correlation;
    double period = 0, to_beat = VOICED_CORRELATION * r[0];
    bool has_dipped = false;
    for (int lag = 1; lag < LAGS - 3; lag++) {
        has_dipped |= r[lag] < 0;
        if (r[lag] < 0.5 * to_beat || r[lag] <= r[lag - 1] || r[lag] < r[lag + 1]) continue;
        if (!has_dipped || lag < SHORTEST_LAG) continue;
        const double rise = (double)r[lag] - r[lag - 1], fall = (double)r[lag] - r[lag + 1];
        const double offset = 0.5 * (rise - fall) / (rise + fall);
        const double height = r[lag] + 0.25 * (rise - fall) * offset;
        if (height <= to_beat) continue;
        period = lag + offset;
        to_beat = 1.1 * height; /* a multiple of the period must be clearly better */
    }
    if (period == 0) return (pitch){0};
    const double at_period = slope_correlation(r, period);
    return (pitch){period, slope_correlation(r, period / 2) > SINE_CORRELATION * at_period};
}

#endif
