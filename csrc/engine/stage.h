/* The chain that is playing, and how another takes its place. For the audio thread.
 *
 *   waiting: catches up, unheard, with the input that it missed -> playing -> outgoing -> retired
 */
#ifndef AFX_ENGINE_STAGE_H
#define AFX_ENGINE_STAGE_H

#include "analogfx.h"
#include "fade.h"
#include "history.h"

/* The engine cuts a block into pieces no longer than this, so its buffers have a fixed size. */
enum { PIECE_FRAMES = 256, PIECE_SAMPLES = PIECE_FRAMES * AFX_LIVE_CHANNELS };

typedef struct {
    afx_chain *waiting, *playing, *outgoing; /* only `playing` is never NULL */
    uint64_t waiting_frame;                  /* the first that the waiting chain has not heard */
    afx_ring *retired;
    history input;
    fade crossfade;
    float scratch[2 * PIECE_SAMPLES];
} stage;

static inline afx_chain *stage_newest(const stage *s) {
    return s->waiting ? s->waiting : s->playing;
}

/* A chain that was still waiting is never heard. False if there is no room yet to retire it. */
static inline bool stage_replace(stage *s, afx_chain *chain, uint64_t frame) {
    if (s->waiting && !afx_ring_write(s->retired, &s->waiting, 1)) return false;
    s->waiting = chain;
    s->waiting_frame = frame;
    return true;
}

/* Run `chain` on up to `frames` of past input, and drop its output. Returns how many it ran. */
static inline size_t replay(const history *input, afx_chain *chain, uint64_t *frame, float *scratch,
                            size_t frames) {
    frames = history_read(input, frame, scratch, frames);
    afx_chain_process(chain, scratch, scratch, frames);
    return frames;
}

static inline void stage_process(stage *s, const float *dry, float *wet, size_t frames) {
    if (s->waiting && !s->outgoing && s->waiting_frame == atomic_load(&s->input.end)) {
        s->outgoing = s->playing;
        s->playing = s->waiting;
        s->waiting = NULL;
        s->crossfade.position = 0;
    }
    history_write(&s->input, dry, frames);
    afx_chain_process(s->playing, dry, wet, frames);

    if (!fade_is_up(&s->crossfade)) {
        afx_chain_process(s->outgoing, dry, s->scratch, frames);
        fade_apply(&s->crossfade, wet, s->scratch, frames, (int)s->input.channels);
    } else if (s->waiting) {
        /* Only half as fast again as the input, so that no block is much dearer than the rest. */
        replay(&s->input, s->waiting, &s->waiting_frame, s->scratch, frames + (frames + 1) / 2);
    }
    /* If the queue is full, the outgoing chain waits for a later call. */
    if (s->outgoing && fade_is_up(&s->crossfade) && afx_ring_write(s->retired, &s->outgoing, 1))
        s->outgoing = NULL;
}

#endif
