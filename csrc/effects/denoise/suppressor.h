/* Turns each bin of one channel down by the share of it that is noise. */
#ifndef AFX_DENOISE_SUPPRESSOR_H
#define AFX_DENOISE_SUPPRESSOR_H

#include "pause.h"

enum { FRAME_HOPS = 3, MUTE_FRAMES = 50 };

#define RUMBLE_HZ 45
#define RUMBLE_MASKED 300 /* by a voice with this many times the noise's power */

typedef struct {
    noise_floor under;
    pauses pauses;
    int silent_frames;   /* in a row, with digital silence in them */
    int frames_to_doubt; /* until the silence has left the frame */
} suppressor;

static inline void suppressor_start(suppressor *self, spectrum all) {
    *self = (suppressor){.silent_frames = MUTE_FRAMES, .frames_to_doubt = FRAME_HOPS - 1};
    floor_restart(&self->under, all);
}

/* A short digital silence shows that speech has no noise under it. A long one is a mute, and shows
 * nothing. */
static inline void suppressor_listen(suppressor *self, spectrum all, const octet *power,
                                     bool hop_is_silent) {
    if (hop_is_silent) self->frames_to_doubt = FRAME_HOPS + 1;
    if (self->frames_to_doubt == 0) {
        self->silent_frames = 0;
        floor_hear(&self->under, all, power);
        pauses_hear(&self->pauses, &self->under, all, power);
        return;
    }
    self->frames_to_doubt--;
    pauses_interrupt(&self->pauses);
    if (self->silent_frames == MUTE_FRAMES) return;
    if (++self->silent_frames == MUTE_FRAMES)
        floor_restart(&self->under, all);
    else
        floor_hear_nothing(all);
}

/* The noise is that of the last pause, or else the floor's guess. */
static inline void suppressor_settle_noise(const suppressor *self, spectrum all,
                                           const octet *power) {
    const float trust = floor_trust(&self->under);
    for (int k = 0; k < all.count; k++) {
        bins *bin = &all.at[k];
        const octet noise =
            self->pauses.fresh_frames ? bin->in_pause : trust * bin->agreed * bin->tracked;
        bin->noise = octet_max(noise, octet_of(NO_POWER));
        bin->over_noise +=
            0.5f * (octet_min(power[k] / bin->noise, octet_of(30)) - bin->over_noise);
    }
}

/* A Wiener gain, from the speech that the last frame held (Ephraim and Malah 1984) and then again
 * from what that leaves of this one (Plapous, Marro and Scalart 2006), so that onsets stay sharp.
 * Where a bin's neighbours hold only noise, it must stand out further: lone bins would warble. */
static inline void suppressor_filter(suppressor *self, spectrum all, octet *re, octet *im,
                                     octet *power, bool hop_is_silent, float least_gain) {
    for (int k = 0; k < all.count; k++)
        power[k] = octet_clamp(re[k] * re[k] + im[k] * im[k], NO_POWER, ANY_POWER);
    suppressor_listen(self, all, power, hop_is_silent);
    suppressor_settle_noise(self, all, power);
    /* Rumble comes and goes slowly, and no voice is there to lose. */
    const octet lowest_hz = all.bin_hz * (octet){0, 1, 2, 3, 4, 5, 6, 7};
    if (self->under.loudest < RUMBLE_MASKED * self->under.tracked)
        all.at->noise += octet_where(octet_above(octet_of(RUMBLE_HZ), lowest_hz), all.at->noise);
    for (int k = 0; k < all.count; k++) {
        bins *bin = &all.at[k];
        const octet around =
            bin[-(k > 0)].over_noise + bin->over_noise + bin[k + 1 < all.count].over_noise;
        const float mean = total_of(around) / 24;
        const octet noise = bin->noise * (0.7f + 7 / (0.5f + mean * mean));
        const octet expected = 0.9f * bin->speech + 0.1f * octet_max(power[k] - noise, octet_of(0));
        const octet first = expected / (expected + noise), left = first * power[k];
        const octet gain = octet_max(left / (left + noise), octet_of(least_gain));
        bin->speech = first * left;
        re[k] *= gain, im[k] *= gain;
    }
}

#endif
