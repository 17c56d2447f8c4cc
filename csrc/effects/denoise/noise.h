/* Finds the steady noise in one channel, bin by bin, with no training and at any level.
 *
 * A bin's estimate follows its power as far as speech is unlikely to be in it (Gerkmann and
 * Hendriks 2012). The lowest power of the last seconds holds it in from both sides (Martin 2001).
 */
#ifndef AFX_DENOISE_NOISE_H
#define AFX_DENOISE_NOISE_H

#include "dsp/octet.h"

/* Times are counted in frames, which are about 8 ms apart at any rate. */
enum { SPAN_FRAMES = 40, SPANS = 6, SETTLING_FRAMES = 12 };

#define NO_POWER 1e-24f
#define ANY_POWER 1e30f

/* Eight bins. All are powers. */
typedef struct {
    octet noise, smoothed, lowest_now, lowest_before, lowest[SPANS];
} noise_bins;

typedef struct {
    int frames, span_frames, span;
    float loudest;
    bool trusted;
} noise_tracker;

INLINE float octet_sum(octet x) { return lanes_sum(octet_first(x) + octet_second(x))[0]; }

static inline void noise_start(noise_bins *bins, int count) {
    for (int k = 0; k < count; k++) {
        bins[k].lowest_now = bins[k].lowest_before = octet_of(ANY_POWER);
        for (int s = 0; s < SPANS; s++) bins[k].lowest[s] = octet_of(ANY_POWER);
    }
}

static inline void noise_close_span(noise_tracker *self, noise_bins *bins, int count) {
    for (noise_bins *bin = bins; bin < bins + count; bin++) {
        bin->lowest_before = bin->lowest[self->span] = bin->lowest_now;
        for (int s = 0; s < SPANS; s++)
            bin->lowest_before = octet_min(bin->lowest[s], bin->lowest_before);
        bin->lowest_now = octet_of(ANY_POWER);
    }
    self->span_frames = 0;
    self->span = (self->span + 1) % SPANS;
    self->trusted |= self->span == 0;
}

static inline void noise_hear(noise_tracker *self, noise_bins *bins, const octet *power,
                              int count) {
    if (self->frames < SETTLING_FRAMES) {
        const float share = 1.0f / ++self->frames;
        for (int k = 0; k < count; k++)
            bins[k].noise = bins[k].smoothed += share * (power[k] - bins[k].smoothed);
        return;
    }
    octet all = {0}, all_noise = {0};
    for (int k = 0; k < count; k++) {
        noise_bins *bin = &bins[k];
        bin->smoothed += 0.15f * (power[k] - bin->smoothed);
        bin->lowest_now = octet_min(bin->smoothed, bin->lowest_now);
        const octet lowest = octet_min(bin->lowest_now, bin->lowest_before);
        const octet ratio = octet_min(power[k] / bin->noise, octet_of(60));
        const octet odds = 32 * octet_exp2(-1.4f * ratio);
        const octet noise = bin->noise + 0.05f * odds / (1 + odds) * (power[k] - bin->noise);
        bin->noise = octet_min(octet_max(noise, lowest), 4 * lowest);
        all += bin->smoothed, all_noise += bin->noise;
    }
    self->loudest = fmaxf(self->loudest, octet_sum(all));
    self->trusted |= self->loudest > 20 * octet_sum(all_noise);
    if (++self->span_frames == SPAN_FRAMES) noise_close_span(self, bins, count);
}

#endif
