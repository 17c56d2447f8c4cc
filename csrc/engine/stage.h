/* The chain that is playing, and how another takes its place. For the audio thread.
 *
 *   waiting: catches up, unheard, with the input that it missed -> playing -> leaving -> retired
 */
#ifndef AFX_ENGINE_STAGE_H
#define AFX_ENGINE_STAGE_H

#include <string.h>

#include "history.h"
#include "leaver.h"

/* Those that ring, one that is being cut short, and one that has no tail and only fades. */
enum { MAX_LEAVERS = AFX_MAX_RINGING + 2 };

_Static_assert((int)PIECE_FRAMES <= HANDOVER_FRAMES,
               "An old chain runs a piece ahead of its heir.");

typedef struct {
    afx_chain *waiting, *playing; /* only `waiting` may be NULL */
    uint64_t waiting_frame;       /* the first that the waiting chain has not heard */
    leaver leaving[MAX_LEAVERS];  /* oldest first */
    int leavers;
    afx_ring *retired;
    history input;
    fade crossfade;
    int latency_before_frames; /* of the chain that it fades from */
    bool hushed;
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

/* Run `chain` on up to `frames` of past input, at most two pieces, and drop its output.
 * Returns how many it ran. */
static inline size_t replay(const history *input, afx_chain *chain, uint64_t *frame,
                            size_t frames) {
    float dry[2 * PIECE_SAMPLES], wet[2 * PIECE_SAMPLES];
    frames = history_read(input, frame, dry, frames);
    afx_chain_process(chain, dry, wet, frames);
    return frames;
}

/* While the output is muted there are no tails, so that none brings back what was not to be heard.
 */
static inline void stage_hush(stage *s, bool on) {
    if (on != s->hushed) chain_hush(s->playing, on);
    /* The last to leave may still be handing its input over. */
    if (on && s->leavers) chain_hush(s->leaving[s->leavers - 1].chain, true);
    s->hushed = on;
    for (int k = 0; on && k < s->leavers; k++) {
        s->leaving[k].ending = fade_at_rest(s->playing->sample_rate_hz, false);
    }
}

static inline void stage_switch(stage *s) {
    afx_chain *old = s->playing, *next = s->waiting;
    /* Inherited effects get a step in their input. It must be through them before they are heard.
     */
    const int wait_frames = chain_inherit(next, old) ? chain_own_latency_frames(next) : 0;
    chain_hush(next, s->hushed);
    s->playing = next;
    s->waiting = NULL;
    s->crossfade = fade_towards(next->sample_rate_hz, true, wait_frames);
    s->latency_before_frames = chain_own_latency_frames(old);
    s->leaving[s->leavers++] = leaver_of(old, wait_frames);
    for (int k = s->leavers - 1, ringing = 0; k >= 0; k--) {
        ringing += leaver_rings(&s->leaving[k]);
        if (ringing > AFX_MAX_RINGING) leaver_cut_short(&s->leaving[k]);
    }
}

/* If the queue is full, a chain waits for a later call. */
static inline void stage_retire(stage *s) {
    int kept = 0;
    for (int k = 0; k < s->leavers; k++) {
        const leaver *l = &s->leaving[k];
        if (!leaver_has_gone(l) || !afx_ring_write(s->retired, &l->chain, 1))
            s->leaving[kept++] = *l;
    }
    s->leavers = kept;
}

/* The input, as late as the chain's own latency makes the output, and with as many channels. */
static inline void stage_bypass(const stage *s, float *bypassed, size_t frames) {
    const int channels = s->playing->channels, latency = chain_own_latency_frames(s->playing);
    history_recall(&s->input, (size_t)latency, bypassed, frames);
    if (!fade_is_up(&s->crossfade) && latency != s->latency_before_frames) {
        float before[PIECE_SAMPLES];
        fade crossfade = s->crossfade;
        history_recall(&s->input, (size_t)s->latency_before_frames, before, frames);
        fade_apply(&crossfade, bypassed, before, frames, channels);
    }
    if (channels == s->playing->output_channels) return;
    for (size_t i = frames; i-- > 0;) bypassed[2 * i] = bypassed[2 * i + 1] = bypassed[i];
}

/* Fill `wet`; and `bypassed`, unless it is NULL. */
static inline void stage_process(stage *s, const float *dry, float *wet, float *bypassed,
                                 size_t frames) {
    const bool caught_up = s->waiting && s->waiting_frame == atomic_load(&s->input.end);
    if (caught_up && fade_is_up(&s->crossfade) && s->leavers < MAX_LEAVERS) stage_switch(s);
    history_write(&s->input, dry, frames);
    if (bypassed) stage_bypass(s, bypassed, frames);

    const bool crossfading = !fade_is_up(&s->crossfade);
    const int channels = s->playing->output_channels;
    const size_t samples = frames * (size_t)channels;
    float left_over[PIECE_SAMPLES];
    if (s->leavers) memset(left_over, 0, samples * sizeof(float));
    for (int k = 0; k < s->leavers; k++) leaver_add(&s->leaving[k], dry, left_over, frames);
    afx_chain_process(s->playing, dry, wet, frames);
    fade_apply(&s->crossfade, wet, NULL, frames, channels);
    for (size_t i = 0; s->leavers && i < samples; i++) wet[i] += left_over[i];

    /* Only half as fast again as the input, so that no block is much dearer than the rest. */
    if (s->waiting && !crossfading)
        replay(&s->input, s->waiting, &s->waiting_frame, frames + (frames + 1) / 2);
    stage_retire(s);
}

#endif
