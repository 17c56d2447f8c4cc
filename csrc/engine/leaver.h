/* A chain that another has replaced, until the last of it has been heard. For the audio thread.
 *
 *   input - the effects before its first tail - fade - the rest - ending - output
 *
 * With no tail there is no rest, and this is one half of a plain crossfade. */
#ifndef AFX_ENGINE_LEAVER_H
#define AFX_ENGINE_LEAVER_H

#include "chain/succession.h"
#include "dsp/fade.h"
#include "piece.h"

typedef struct {
    afx_chain *chain;
    int first_ringing;
    fade fade, ending;
} leaver;

/* Its fade is heard after `wait_frames`, or as soon as it has come through the rest. */
static inline leaver leaver_of(afx_chain *chain, int wait_frames) {
    const chain_tail tail = chain_tail_of(chain);
    for (int k = tail.first_slot; k < chain->slots; k++)
        wait_frames -= chain->slot[k].size.latency_frames;
    if (wait_frames < 0) wait_frames = 0;
    const fade fade = fade_towards(chain->sample_rate_hz, false, wait_frames);
    const int heard_frames = wait_frames + fade.length + (int)tail.frames;
    return (leaver){chain, tail.first_slot, fade,
                    fade_towards(chain->sample_rate_hz, false, heard_frames)};
}

static inline bool leaver_has_tail(const leaver *l) { return l->first_ringing < l->chain->slots; }

static inline void leaver_cut_short(leaver *l) { l->ending.wait = 0; }

/* Whether it would ring on for a while yet. */
static inline bool leaver_rings(const leaver *l) { return leaver_has_tail(l) && l->ending.wait; }

static inline bool leaver_has_gone(const leaver *l) {
    return fade_is_down(&l->fade) && (!leaver_has_tail(l) || fade_is_down(&l->ending));
}

/* Add its sound to `wet`. */
static inline void leaver_add(leaver *l, const float *dry, float *wet, size_t frames) {
    afx_chain *chain = l->chain;
    const int split = l->first_ringing, width = chain_width_at(chain, split);
    const chain_span head = {0, split, chain->channels, width};
    const chain_span rest = {split, chain->slots, width, chain->output_channels};
    float between[PIECE_SAMPLES] = {0}, out[PIECE_SAMPLES];
    if (!fade_is_down(&l->fade)) {
        chain_process_span(chain, head, dry, between, frames);
        fade_apply(&l->fade, between, NULL, frames, width);
    }
    chain_process_span(chain, rest, between, out, frames);
    if (leaver_has_tail(l)) fade_apply(&l->ending, out, NULL, frames, rest.out_channels);
    for (size_t i = 0; i < frames * (size_t)rest.out_channels; i++) wet[i] += out[i];
}

#endif
