/* The last few seconds of input. The audio thread writes over the oldest; any thread reads. */
#ifndef AFX_ENGINE_HISTORY_H
#define AFX_ENGINE_HISTORY_H

#include <stdatomic.h>
#include <stdlib.h>

#include "analogfx.h"

typedef struct {
    _Atomic float *samples;
    size_t channels, capacity; /* in frames */
    _Atomic uint64_t end;      /* frames ever written */
} history;

/* [main] False if there is no memory. */
static inline bool history_start(history *h, size_t channels, size_t capacity) {
    h->channels = channels;
    h->capacity = capacity;
    h->samples = malloc(channels * capacity * sizeof *h->samples);
    /* Touch every page now, so that the audio thread is not the first to. */
    for (size_t i = 0; h->samples && i < channels * capacity; i++)
        atomic_store_explicit(&h->samples[i], 0, memory_order_relaxed);
    return h->samples != NULL;
}

/* [audio] */
static inline void history_write(history *h, const float *audio, size_t frames) {
    const size_t size = h->capacity * h->channels;
    size_t at = (size_t)(atomic_load(&h->end) % h->capacity) * h->channels;
    for (size_t i = 0; i < frames * h->channels; i++) {
        atomic_store_explicit(&h->samples[at], audio[i], memory_order_relaxed);
        if (++at == size) at = 0;
    }
    atomic_fetch_add(&h->end, frames);
}

static inline void history_copy(const history *h, uint64_t position, float *audio, size_t frames) {
    const size_t size = h->capacity * h->channels;
    size_t at = (size_t)(position % h->capacity) * h->channels;
    for (size_t i = 0; i < frames * h->channels; i++) {
        audio[i] = atomic_load_explicit(&h->samples[at], memory_order_relaxed);
        if (++at == size) at = 0;
    }
}

/* [audio] The last `frames` that were written, as they were `lag` frames before. */
static inline void history_recall(const history *h, size_t lag, float *audio, size_t frames) {
    const size_t back = lag + frames < h->capacity ? lag + frames : h->capacity;
    history_copy(h, atomic_load(&h->end) + h->capacity - back, audio, frames);
}

/* [any] Copy up to `frames` from `*position` on, advance that, and return how many there were.
 * A reader skips what is older than half the capacity, which keeps it clear of the writer. */
static inline size_t history_read(const history *h, uint64_t *position, float *audio,
                                  size_t frames) {
    const uint64_t end = atomic_load(&h->end);
    if (*position > end) *position = end;
    if (end - *position > h->capacity / 2) *position = end - h->capacity / 2;
    if (frames > end - *position) frames = (size_t)(end - *position);
    history_copy(h, *position, audio, frames);
    *position += frames;
    return frames;
}

#endif
