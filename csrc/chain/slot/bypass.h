/* [audio thread] A bypassed effect sleeps, and costs no more than a copy of its input.
 *
 *   awake:  any tail rings out, with the input led round it; then the output fades to the input
 *   asleep: the circuit stands still, and the latest input is kept
 *   waking: the circuit catches up with that input, unheard; then it is awake, and fades in
 *
 * A release that is slower than what the effect recalls goes on from where it was.
 */
#ifndef AFX_SLOT_BYPASS_H
#define AFX_SLOT_BYPASS_H

#include "audio.h"
#include "controls.h"

/* Time for the filters to get over the jump in their input. */
#define WAKE_SETTLE_S 0.01
/* Time to hear all that the effect recalls. Less would make those blocks dearer. */
#define WAKE_CATCH_UP_S 0.04

static bool slot_is_bypassed(const slot *slot) { return slot->state->control[BYPASS].value != 0; }

/* Once a tick. Returns true while it waits for something, such as the end of a tail. */
static bool slot_steer_bypass(const slot *slot) {
    slot_state *state = slot->state;
    const bool bypassed = slot_is_bypassed(slot), spills = bypassed && slot_rings(slot);
    const bool input_has_gone = spills && state->own[SPILL].value == 1;
    state->rung_frames = input_has_gone ? state->rung_frames + slot->tick_frames : 0;
    const bool ringing =
        spills && state->rung_frames <= slot->size.latency_frames + slot_tail_frames(slot);
    if (state->own[SPILL].target != spills) state->frames_to_spilled = slot->size.latency_frames;
    slot_aim(slot, SPILL, spills);
    const bool on_its_way = state->frames_to_spilled > slot->tick_frames / 2;
    if (on_its_way) state->frames_to_spilled -= slot->tick_frames;
    if (!on_its_way) slot_aim(slot, SPILLED, spills);
    slot_aim(slot, SHUNT, bypassed && !ringing);
    return ringing || on_its_way;
}

static void slot_fall_asleep(const slot *slot) {
    slot->state->phase = ASLEEP;
    slot->state->missed_frames = 0;
    if (slot_rings(slot)) slot_restart_circuit(slot); /* an endless tail must not come back */
}

/* How many frames of the past it hears for each that passes, beside that one. */
static int slot_hurry(const slot *slot) {
    return (int)(slot->kind->recall_s / WAKE_CATCH_UP_S) + 1;
}

static void slot_start_waking(const slot *slot) {
    slot_state *state = slot->state;
    const int settling = (int)(WAKE_SETTLE_S * slot->frame_rate_hz) + slot->size.latency_frames;
    const int catching_up = state->missed_frames / slot_hurry(slot) + 1;
    state->phase = WAKING;
    state->frames_to_wake = settling > catching_up ? settling : catching_up;
    slot_jump_to_targets(slot);
}

static int slot_past_frames(const slot *slot) { return slot->recall_frames + CHUNK_FRAMES; }

static quartet *slot_past(const slot *slot, int group) {
    return (quartet *)slot_part(slot, slot->parts.past) + group * slot_past_frames(slot);
}

static void slot_keep(const slot *slot, chunk audio, int first, int frames) {
    slot_state *state = slot->state;
    const int length = slot_past_frames(slot), end = state->past_end;
    for (int g = 0; g < slot->groups; g++) {
        quartet *past = slot_past(slot, g);
        for (int n = 0, at = end; n < frames; n++, at = at + 1 == length ? 0 : at + 1)
            past[at] = __builtin_convertvector(audio[g][first + n], quartet);
    }
    state->past_end = (end + frames) % length;
    state->missed_frames += frames;
}

/* Run the circuit on the oldest of the frames that it has missed. False if it has failed. */
static bool slot_recall(slot *slot, slot_scratch *scratch, int frames) {
    slot_state *state = slot->state;
    const int length = slot_past_frames(slot);
    for (int count; frames > 0 && state->missed_frames > 0; frames -= count) {
        count = frames < state->missed_frames ? frames : state->missed_frames;
        if (count > CHUNK_FRAMES) count = CHUNK_FRAMES;
        const int oldest = state->past_end + length - state->missed_frames;
        for (int g = 0; g < slot->groups; g++) {
            for (int n = 0; n < count; n++)
                scratch->recalled[g][n] = lanes_widen(slot_past(slot, g)[(oldest + n) % length]);
        }
        state->missed_frames -= count;
        if (!slot_run(slot, scratch, scratch->recalled, scratch->recalled, 0, count)) return false;
    }
    return true;
}

/* In place of slot_run, for a slot that is not awake. */
static bool slot_doze(slot *slot, slot_scratch *scratch, chunk bypassed, int first, int frames) {
    slot_state *state = slot->state;
    slot_keep(slot, scratch->frames, first, frames);
    for (int g = 0; g < slot->groups && bypassed != scratch->frames; g++)
        memcpy(scratch->frames[g] + first, bypassed[g] + first, frames * sizeof(lanes));
    if (state->phase == ASLEEP) {
        if (state->missed_frames > slot->recall_frames) state->missed_frames = slot->recall_frames;
        return true;
    }
    if ((state->frames_to_wake -= frames) == 0) state->phase = AWAKE;
    return slot_recall(slot, scratch, frames * (1 + slot_hurry(slot)));
}

#endif
