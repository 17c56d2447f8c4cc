/* Guesses the noise from under speech that has not paused yet.
 *
 * A bin's guess follows its power as far as speech is unlikely to be in it (Gerkmann and Hendriks
 * 2012), and stays near the lowest power of the last two seconds (Martin 2001). Clean speech has a
 * lowest power too, but only noise gives the same one again and again. */
#ifndef AFX_DENOISE_FLOOR_H
#define AFX_DENOISE_FLOOR_H

#include "bins.h"

enum { SPAN_FRAMES = 20, SETTLING_FRAMES = 4 };

/* Between which the mean power of a noise lies, from a hum's to a hiss's. */
#define LEAST_OVER_LOWEST 1.7f
#define MOST_OVER_LOWEST 6.0f

#define LEAST_CONTRAST 6.0f
#define LOUDEST_KEPT 0.998f /* 1 dB a second is forgotten */

typedef struct {
    int frames, span_frames, span;
    float loudest, tracked; /* summed over the bins */
} noise_floor;

static inline void floor_restart(noise_floor *self, spectrum all) {
    *self = (noise_floor){0};
    for (bins *bin = all.at; bin < all.at + all.count; bin++) {
        bin->lowest_now = bin->lowest = octet_of(ANY_POWER);
        bin->agreed = octet_of(0);
        for (int s = 0; s < SPANS; s++) bin->lowest_in[s] = octet_of(ANY_POWER);
    }
}

static inline void floor_close_span(noise_floor *self, spectrum all) {
    for (bins *bin = all.at; bin < all.at + all.count; bin++) {
        bin->lowest_in[self->span] = bin->lowest_now;
        octet lowest = bin->lowest_now = octet_of(ANY_POWER), second = lowest;
        for (int s = 0; s < SPANS; s++) {
            second = octet_min(octet_max(bin->lowest_in[s], lowest), second);
            lowest = octet_min(bin->lowest_in[s], lowest);
        }
        bin->lowest = lowest;
        const float alike = total_of(lowest) / total_of(second);
        bin->agreed = octet_min(octet_of(1.5f * alike), octet_of(1));
        bin->agreed *= bin->agreed;
    }
    self->span_frames = 0;
    self->span = (self->span + 1) % SPANS;
}

static inline void floor_hear(noise_floor *self, spectrum all, const octet *power) {
    if (self->frames < SETTLING_FRAMES) {
        const float share = 1.0f / (float)++self->frames;
        for (int k = 0; k < all.count; k++)
            all.at[k].tracked = all.at[k].smoothed += share * (power[k] - all.at[k].smoothed);
        return;
    }
    octet level = {0}, all_tracked = {0};
    for (int k = 0; k < all.count; k++) {
        bins *bin = &all.at[k];
        bin->smoothed += 0.4f * (power[k] - bin->smoothed);
        bin->lowest_now = octet_min(bin->smoothed, bin->lowest_now);
        bin->lowest = octet_min(bin->smoothed, bin->lowest);
        /* The odds against speech, which would be 15 dB over the noise. */
        const octet ratio = octet_min(power[k] / bin->tracked, octet_of(40));
        const octet odds = 32 * octet_exp2(-1.4f * ratio);
        const octet moved = bin->tracked + 0.05f * odds / (1 + odds) * (power[k] - bin->tracked);
        bin->tracked = octet_min(octet_max(moved, LEAST_OVER_LOWEST * bin->lowest),
                                 MOST_OVER_LOWEST * bin->lowest);
        level += bin->smoothed, all_tracked += bin->tracked;
    }
    self->loudest = fmaxf(LOUDEST_KEPT * self->loudest, total_of(level));
    self->tracked = total_of(all_tracked);
    if (++self->span_frames == SPAN_FRAMES) floor_close_span(self, all);
}

/* For a gap with no sound at all. */
static inline void floor_hear_nothing(spectrum all) {
    for (bins *bin = all.at; bin < all.at + all.count; bin++)
        bin->lowest = bin->lowest_now = octet_of(NO_POWER);
}

/* From 0 to 1. A floor with nothing far above it may be a held note. */
static inline float floor_trust(const noise_floor *self) {
    return fminf(fmaxf(self->loudest / (LEAST_CONTRAST * self->tracked + NO_POWER) - 1, 0), 1);
}

#endif
