/* A copy of the output and the input, on its way to a recording. For the audio thread. */
#ifndef AFX_ENGINE_TAP_H
#define AFX_ENGINE_TAP_H

#include "analogfx.h"
#include "piece.h"

typedef struct {
    afx_ring *ring; /* NULL while nothing records */
    size_t wet_channels;
    float frames[2 * PIECE_SAMPLES];
} tap;

static inline void tap_switch(tap *t, afx_ring *ring, size_t wet_channels) {
    if (t->ring) afx_ring_close(t->ring, AFX_RING_CLOSED);
    t->ring = ring;
    t->wet_channels = wet_channels;
}

/* A full ring ends the recording there, so that it never has a gap in the middle. */
static inline void tap_feed(tap *t, const float *wet, size_t wet_channels, const float *dry,
                            size_t dry_channels, size_t frames) {
    if (!t->ring) return;
    float *to = t->frames;
    for (size_t i = 0; i < frames; i++, wet += wet_channels) {
        const float left = wet[0], right = wet[wet_channels - 1];
        *to++ = t->wet_channels == 1 ? (left + right) / 2 : left;
        if (t->wet_channels == 2) *to++ = right;
        for (size_t c = 0; c < dry_channels; c++) *to++ = *dry++;
    }
    if (afx_ring_write(t->ring, t->frames, frames) == frames) return;
    afx_ring_close(t->ring, AFX_RING_OVERFLOWED);
    t->ring = NULL;
}

#endif
