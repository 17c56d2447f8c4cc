/* The chain that is playing, and the crossfade from the one before. For the audio thread. */
#ifndef AFX_ENGINE_STAGE_H
#define AFX_ENGINE_STAGE_H

#include "analogfx.h"
#include "fade.h"

/* The engine cuts a block into pieces no longer than this, so its buffers have a fixed size. */
enum { PIECE_FRAMES = 256, PIECE_SAMPLES = PIECE_FRAMES * AFX_LIVE_CHANNELS };

typedef struct {
    afx_chain *chain;
    afx_chain *outgoing; /* NULL, except from a replacement until it is retired */
    fade crossfade;
    float outgoing_audio[PIECE_SAMPLES];
} stage;

static inline bool stage_is_changing(const stage *s) { return s->outgoing != NULL; }

/* Only while the stage is not changing. */
static inline void stage_replace(stage *s, afx_chain *incoming) {
    s->outgoing = s->chain;
    s->chain = incoming;
    s->crossfade.position = 0;
}

static inline void stage_process(stage *s, const float *dry, float *wet, size_t frames) {
    afx_chain_process(s->chain, dry, wet, frames);
    if (fade_is_up(&s->crossfade)) return;
    afx_chain_process(s->outgoing, dry, s->outgoing_audio, frames);
    fade_apply(&s->crossfade, wet, s->outgoing_audio, frames, afx_chain_channels(s->chain));
}

/* Hand back a chain that has faded out. If the queue is full, it waits for a later call. */
static inline void stage_retire(stage *s, afx_ring *retired) {
    if (s->outgoing && fade_is_up(&s->crossfade) && afx_ring_write(retired, &s->outgoing, 1))
        s->outgoing = NULL;
}

#endif
