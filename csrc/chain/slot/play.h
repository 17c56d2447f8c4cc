/* [audio thread] What a chain asks of a slot. */
#ifndef AFX_SLOT_PLAY_H
#define AFX_SLOT_PLAY_H

#include "bypass.h"

static void slot_reset(slot *slot) {
    slot_state *state = slot->state;
    double target[AFX_MAX_CONTROLS];
    slot_targets(slot, target);
    memset(state, 0, sizeof *state);
    memset(slot_part(slot, slot->parts.twin), 0,
           (slot->parts.end - slot->parts.twin) * sizeof(lanes));
    for (int k = 0; k < slot->controls; k++) state->control[k].target = target[k];
    if (target[BYPASS] != 0) {
        state->phase = ASLEEP;
        state->own[SHUNT].target = 1;
        state->own[SPILL].target = state->own[SPILLED].target = slot_rings(slot);
    }
    slot_restart_circuit(slot);
    atomic_store(&slot->gain, 1);
    atomic_store(&slot->lowest_gain, 1);
    if (slot->kind->gain) slot_publish_gain(slot);
}

static void slot_hush(slot *slot, bool on) {
    slot_state *state = slot->state;
    slot_handover *handover = &slot->handover;
    if (!handover->heard || state->hushed == on) return;
    state->hushed = on;
    state->ticking = true;
    on ? slot_restart_circuit(slot) : slot_tune(slot, 0);
    if (on || handover->heard_left) return;
    /* The input fades in from silence, at the pace of a crossfade. */
    memset(handover->heard, 0, HANDOVER_FRAMES * sizeof(quartet));
    handover->heard_left = handover->fade_frames;
}

/* Play on from where `from` is, and glide from its controls to this slot's own. */
static void slot_inherit(slot *heir, slot *from) {
    double target[AFX_MAX_CONTROLS];
    slot_targets(heir, target);
    memcpy(heir->state, from->state, slot_state_bytes(heir));
    if (heir->setup.channels != from->setup.channels) slot_tune(heir, 0);
    for (int k = 0; k < heir->controls; k++) {
        if (heir->state->control[k].target != target[k]) slot_set(heir, k, target[k]);
    }
    from->has_heir = true;
}

static void slot_tick(const slot *slot) {
    slot_state *state = slot->state;
    const bool waiting = slot_steer_bypass(slot);
    slot_glide(slot);
    state->ticking = state->gliding || waiting;
    state->frames_to_tick = state->ticking ? slot->tick_frames : 0;
    if (!state->ticking && slot_is_bypassed(slot)) slot_fall_asleep(slot);
}

/* Do whatever is due, and return how many of the frames may pass before more is. */
static int slot_keep_time(const slot *slot, int frames) {
    slot_state *state = slot->state;
    if (state->phase == AWAKE && state->ticking && state->frames_to_tick == 0) slot_tick(slot);
    if (state->phase == ASLEEP && !slot_is_bypassed(slot)) slot_start_waking(slot);
    if (state->phase == WAKING && frames > state->frames_to_wake) return state->frames_to_wake;
    if (state->phase != AWAKE || !state->ticking) return frames;
    if (frames > state->frames_to_tick) frames = state->frames_to_tick;
    state->frames_to_tick -= frames;
    return frames;
}

static void slot_publish_unconverged(slot *slot) {
    const int samples = slot->kind->take_unconverged(slot_circuit(slot));
    if (samples) atomic_fetch_add_explicit(&slot->unconverged, samples, memory_order_relaxed);
}

/* Process the scratch frames in place. */
static void slot_process(slot *slot, slot_scratch *scratch, int frames) {
    const bool is_late = slot->size.latency_frames > 0;
    lanes(*const bypassed)[CHUNK_FRAMES] = is_late ? scratch->late : scratch->frames;
    if (is_late) slot_delay_bypass(slot, scratch, frames);
    for (int done = 0, count; done < frames; done += count) {
        count = slot_keep_time(slot, frames - done);
        const bool sound = slot->state->phase == AWAKE
                               ? slot_run(slot, scratch, scratch->frames, bypassed, done, count)
                               : slot_doze(slot, scratch, bypassed, done, count);
        if (UNLIKELY(!sound)) {
            /* No input is known to get here. If one does, brief silence beats a dead effect. */
            memset(scratch->frames, 0, sizeof scratch->frames);
            slot_reset(slot);
        }
    }
    if (slot->kind->gain) slot_publish_gain(slot);
    if (slot->kind->take_unconverged) slot_publish_unconverged(slot);
}

#endif
