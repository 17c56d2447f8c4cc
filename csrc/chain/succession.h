/* [audio thread] How one chain takes over from another, for the live engine. */
#ifndef AFX_SUCCESSION_H
#define AFX_SUCCESSION_H

#include "chain.h"

/* On: the effects that ring forget their tails, and take no input. Off: their input fades in. */
static inline void chain_hush(afx_chain *chain, bool on) {
    for (int k = 0; k < chain->slots; k++) chain->kernels->hush(&chain->slot[k], on);
}

/* The delay that bypass leaves in place, so without the oversampling's. */
static inline int chain_own_latency_frames(const afx_chain *chain) {
    int frames = 0;
    for (int k = 0; k < chain->slots; k++) frames += chain->slot[k].size.latency_frames;
    return frames;
}

static inline bool slot_can_inherit(const slot *heir, const slot *from) {
    return heir->lineage == from->lineage && heir->kind == from->kind &&
           heir->setup.oversample == from->setup.oversample && heir->controls == from->controls &&
           heir->size.latency_frames == from->size.latency_frames &&
           heir->size.state_bytes == from->size.state_bytes && !from->has_heir;
}

/* A slot that rings hears the input of the one that it comes from, or with none, silence, until
 * the change has come through the `late_frames` of latency before it. */
static inline void slot_start_handover(slot *heir, slot *from, int late_frames) {
    slot_handover *handover = &heir->handover;
    if (!handover->heard || heir->state->phase != AWAKE || !(from || late_frames)) return;
    handover->heard_left = late_frames + handover->fade_frames;
    if (!from) return;
    from->handover.told = handover->heard;
    from->handover.tells_twice = from->setup.channels < heir->setup.channels;
    from->handover.told_left = handover->heard_left;
}

static inline slot *chain_forebear_of(afx_chain *old, const slot *heir) {
    for (slot *from = old->slot; heir->lineage && from < old->slot + old->slots; from++)
        if (slot_can_inherit(heir, from)) return from;
    return NULL;
}

/* Give each slot the state of the old chain's slot of its lineage. False if there was none.
 * While they crossfade, the old chain must be given each piece of audio first. */
static inline bool chain_inherit(afx_chain *chain, afx_chain *old) {
    bool any = false;
    int late_frames = 0;
    for (slot *heir = chain->slot; heir < chain->slot + chain->slots; heir++) {
        slot *from = chain_forebear_of(old, heir);
        if (from) chain->kernels->inherit(heir, from);
        slot_start_handover(heir, from, late_frames);
        late_frames += heir->size.latency_frames;
        any |= from != NULL;
    }
    return any;
}

/* The part of an outgoing chain that must play on for its tails to be heard. */
typedef struct {
    int first_slot; /* the count of slots, if there is none */
    size_t frames;
} chain_tail;

/* A tail that an heir carries on must not sound twice, so only those after the last such count. */
static inline chain_tail chain_tail_of(const afx_chain *chain) {
    chain_tail tail = {.first_slot = chain->slots};
    size_t frames = 0;
    for (int k = chain->slots - 1; k >= 0; k--) {
        const slot *slot = &chain->slot[k];
        const bool rings = slot_rings(slot) && slot->state->phase == AWAKE;
        if (rings && slot->has_heir) break;
        frames += (size_t)(slot->size.latency_frames + slot->oversampling.latency_frames);
        if (rings) tail = (chain_tail){k, frames += (size_t)slot_tail_frames(slot)};
    }
    const size_t most = (size_t)(AFX_MAX_TAIL_S * chain->sample_rate_hz);
    if (tail.frames > most) tail.frames = most;
    return tail;
}

#endif
