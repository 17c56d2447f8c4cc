/* Measures the noise in pauses: runs of blocks whose spectrum holds still, and is no held note. */
#ifndef AFX_DENOISE_PAUSE_H
#define AFX_DENOISE_PAUSE_H

#include "floor.h"

enum {
    BLOCK_FRAMES = 5,
    SHORT_PAUSE_BLOCKS = 4,
    LONG_PAUSE_BLOCKS = 9,
    MEMORY_BLOCKS = 24,
    FRESH_FRAMES = 1000,
};

#define LOWEST_VOICE_HZ 65
#define HIGHEST_HUM_HZ 150
#define VALLEY_HZ 65 /* from a harmonic to where its window has fallen away */

typedef struct {
    int block_frames, run_blocks;
    int fresh_frames; /* for which the last pause still counts */
} pauses;

static inline void pauses_interrupt(pauses *self) { self->block_frames = self->run_blocks = 0; }

/* Whether each octave of the block is as near to the run as noise would be by chance. */
static inline bool block_continues_run(spectrum all) {
    const int first = (int)fmaxf(200 / (8 * all.bin_hz) + 0.5f, 1);
    float trifle = 0; /* what a hum leaks into empty octaves is not steady */
    for (int from = 0, to = first; from < all.count; from = to, to = 2 * to + first) {
        if (2 * to > all.count) to = all.count; /* a sliver at the top would vary too much */
        octet block = {0}, run = {0};
        for (int k = from; k < to; k++) block += all.at[k].block, run += all.at[k].run;
        trifle += 1e-4f * total_of(run);
        const float ratio = (total_of(block) + trifle) / (total_of(run) + trifle);
        const float chance = 1.4f + 2 * (float)first / (float)(to - from);
        if (ratio > chance || ratio * chance < 1) return false;
    }
    return true;
}

static inline float run_power(spectrum all, int bin) { return all.at[bin / 8].run[bin % 8]; }

/* The power in peaks where a voice has its harmonics. */
static inline float run_harmonics(spectrum all) {
    const int gap = (int)(VALLEY_HZ / all.bin_hz + 1);
    const int last = (int)fminf(3000 / all.bin_hz, (float)(8 * all.count - gap));
    float sum = 0;
    for (int bin = (int)(HIGHEST_HUM_HZ / all.bin_hz + 1); bin < last; bin++) {
        const float valleys = run_power(all, bin - gap) + run_power(all, bin + gap);
        const float over = run_power(all, bin) - 1.5f * valleys;
        sum += over > 0 ? over : 0;
    }
    return sum;
}

/* The power that is too low for a voice. Peaks above it are likely to be the hum's own. */
static inline float run_under_voices(spectrum all) {
    float sum = 0;
    for (int bin = 1; (float)bin * all.bin_hz < LOWEST_VOICE_HZ; bin++) sum += run_power(all, bin);
    return sum;
}

/* A steady run is a pause if it is no louder than the last one, or lies on the floor far under the
 * speech, or lasts and has no voice's harmonics. */
static inline bool run_is_a_pause(const pauses *self, const noise_floor *under, spectrum all) {
    if (self->run_blocks < SHORT_PAUSE_BLOCKS) return false;
    octet run = {0}, known = {0};
    for (int k = 0; k < all.count; k++) run += all.at[k].run, known += all.at[k].in_pause;
    const float level = total_of(run);
    if (self->fresh_frames && level < 1.5f * total_of(known)) return true;
    const bool on_floor = level < 3 * under->tracked,
               is_long = self->run_blocks >= LONG_PAUSE_BLOCKS;
    if (on_floor && 20 * level < under->loudest) return true;
    return (is_long || (on_floor && self->run_blocks > 5)) &&
           run_harmonics(all) < 0.1f * level + 2 * run_under_voices(all);
}

static inline int count_up_to(int count, int most) { return count < most ? count + 1 : most; }

static inline void pauses_close_block(pauses *self, const noise_floor *under, spectrum all) {
    if (self->run_blocks && !block_continues_run(all)) self->run_blocks = 0;
    self->run_blocks = count_up_to(self->run_blocks, MEMORY_BLOCKS);
    const float share = 1.0f / (float)self->run_blocks;
    for (bins *bin = all.at; bin < all.at + all.count; bin++)
        bin->run = (1 - share) * bin->run + share * bin->block;
    if (!run_is_a_pause(self, under, all)) return;

    /* A short pause may miss a rumble by chance, so it counts for less against what was known. */
    const float weight = (float)self->run_blocks / MEMORY_BLOCKS;
    for (bins *bin = all.at; bin < all.at + all.count; bin++) {
        const octet known = self->fresh_frames ? bin->in_pause : octet_max(bin->noise, bin->run);
        bin->in_pause = (1 - weight) * known + weight * bin->run;
    }
    self->fresh_frames = FRESH_FRAMES;
}

static inline void pauses_hear(pauses *self, const noise_floor *under, spectrum all,
                               const octet *power) {
    const float kept = self->block_frames > 0;
    for (int k = 0; k < all.count; k++) {
        bins *bin = &all.at[k];
        bin->block = kept * bin->block + power[k] * (1.0f / BLOCK_FRAMES);
        /* Noise that has stopped is forgotten without waiting for a pause. */
        bin->in_pause = octet_min(bin->in_pause, 30 * bin->smoothed);
    }
    self->fresh_frames -= self->fresh_frames > 0;
    self->block_frames = (self->block_frames + 1) % BLOCK_FRAMES;
    if (self->block_frames == 0) pauses_close_block(self, under, all);
}

#endif
