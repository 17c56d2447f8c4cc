/* A copy of the output and the input, on its way to a recording. For the audio thread. */
#ifndef AFX_ENGINE_TAP_H
#define AFX_ENGINE_TAP_H

#include <string.h>

#include "analogfx.h"
#include "stage.h"

typedef struct {
    afx_ring *ring; /* NULL while nothing records */
    float frames[2 * PIECE_SAMPLES];
} tap;

static inline void tap_switch(tap *t, afx_ring *ring) {
    if (t->ring) afx_ring_close(t->ring, AFX_RING_CLOSED);
    t->ring = ring;
}

/* A full ring ends the recording there, so that it never has a gap in the middle. */
static inline void tap_feed(tap *t, const float *wet, const float *dry, size_t frames,
                            size_t channels) {
    if (!t->ring) return;
    for (size_t i = 0; i < frames * channels; i += channels) {
        memcpy(t->frames + 2 * i, wet + i, channels * sizeof(float));
        memcpy(t->frames + 2 * i + channels, dry + i, channels * sizeof(float));
    }
    if (afx_ring_write(t->ring, t->frames, frames) == frames) return;
    afx_ring_close(t->ring, AFX_RING_OVERFLOWED);
    t->ring = NULL;
}

#endif
