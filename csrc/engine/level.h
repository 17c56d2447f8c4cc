/* One channel's peak and RMS between two readings, fed by the audio thread and read by another. */
#ifndef AFX_ENGINE_LEVEL_H
#define AFX_ENGINE_LEVEL_H

#include <math.h>
#include <stdatomic.h>

#include "analogfx.h"

/* One word, so that a reader never gets an energy with the wrong count of frames. */
typedef union {
    struct {
        float energy;
        uint32_t frames;
    };
    uint64_t word;
} level_sum;

typedef struct {
    _Atomic float peak;
    _Atomic uint64_t sum;
} level_meter;

/* [audio] The samples must be finite. */
static inline void level_feed(level_meter *meter, const float *samples, size_t stride,
                              size_t frames) {
    float peak = 0;
    double energy = 0; /* a double, so that no square is denormal */
    for (size_t frame = 0; frame < frames; frame++) {
        const float size = fabsf(samples[frame * stride]);
        if (size > peak) peak = size;
        energy += (double)size * size;
    }
    /* If the reader takes the held peak just now, it has seen one at least as high. */
    if (peak > atomic_load(&meter->peak)) atomic_store(&meter->peak, peak);

    /* The reader can only clear the sum, so if the exchange fails, this piece starts a new one. */
    const level_sum piece = {.energy = (float)energy, .frames = (uint32_t)frames};
    level_sum held = {.word = atomic_load(&meter->sum)};
    const level_sum total = {.energy = held.energy + piece.energy,
                             .frames = held.frames + piece.frames};
    if (!atomic_compare_exchange_strong(&meter->sum, &held.word, total.word))
        atomic_store(&meter->sum, piece.word);
}

/* [control] */
static inline afx_level level_take(level_meter *meter) {
    const level_sum sum = {.word = atomic_exchange(&meter->sum, 0)};
    return (afx_level){.peak = atomic_exchange(&meter->peak, 0),
                       .rms = sum.frames ? sqrtf(sum.energy / (float)sum.frames) : 0};
}

#endif
