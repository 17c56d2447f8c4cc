/* [audio thread] From a slot's glides to its ramps and its circuit, and from those to its meter. */
#ifndef AFX_SLOT_CONTROLS_H
#define AFX_SLOT_CONTROLS_H

#include <string.h>

#include "dsp/fastmath.h"
#include "slot.h"

static void slot_tune_circuit(const slot *slot, int ramp_samples) {
    if (!slot->kind->tune) return;
    double control[AFX_MAX_CONTROLS];
    for (int k = 0; k < slot->controls; k++) control[k] = slot->state->control[k].value;
    slot->kind->tune(slot_circuit(slot), &slot->setup, control, ramp_samples);
}

static void slot_tune(const slot *slot, int ramp_frames) {
    slot_state *state = slot->state;
    const int samples = ramp_frames << slot->oversampling.stages;
    const double mix = state->control[MIX].value, taken = 1 - state->own[SPILLED].value;
    const double fed = state->hushed ? 0 : 1 - state->own[SPILL].value;
    ramp_to(&state->ramps.input, fed * from_db(state->control[INPUT_DB].value), samples);
    ramp_to(&state->ramps.wet, mix * from_db(state->control[OUTPUT_DB].value), samples);
    ramp_to(&state->ramps.dry, 1 - taken * mix, samples);
    ramp_to(&state->ramps.outgoing, state->own[OUTGOING].value, samples);
    ramp_to(&state->ramps.bypass, state->own[SHUNT].value, ramp_frames);
    slot_tune_circuit(slot, samples);
}

static void slot_aim(const slot *slot, int own, bool up) {
    glide *glide = &slot->state->own[own];
    if (glide->target != up) glide_to(glide, up, slot->pace);
}

static void slot_jump_to_targets(const slot *slot) {
    slot_state *state = slot->state;
    for (int k = 0; k < slot->controls; k++) glide_finish(&state->control[k]);
    for (int k = 0; k < OWN_GLIDES; k++) glide_finish(&state->own[k]);
    state->gliding = state->crossfading = false;
    state->frames_to_tick = 0;
    slot_tune(slot, 0);
}

/* The circuit forgets all that it has heard. */
static void slot_restart_circuit(const slot *slot) {
    memset(slot_circuit(slot), 0, slot->size.state_bytes);
    if (slot->kind->start) slot->kind->start(slot_circuit(slot), &slot->setup);
    slot_jump_to_targets(slot);
}

static bool slot_switch_is_waiting(const slot *slot, int k) {
    const glide *control = &slot->state->control[k];
    return control_of(slot->kind, k)->type == SWITCH && control->value != control->target;
}

/* A twin of the circuit plays on with the old switches while the circuit itself fades in with the
 * new ones. Returns false if no switch has moved. */
static bool slot_start_crossfade(const slot *slot) {
    slot_state *state = slot->state;
    bool waiting = false;
    for (int k = 0; k < slot->controls; k++) waiting |= slot_switch_is_waiting(slot, k);
    if (!waiting) return false;

    slot_tune_circuit(slot, 0); /* the twin is not tuned again, so its ramps must stop */
    memcpy(slot_part(slot, slot->parts.twin), slot_circuit(slot), slot->size.state_bytes);
    for (int k = 0; k < slot->controls; k++) {
        if (slot_switch_is_waiting(slot, k)) glide_finish(&state->control[k]);
    }
    slot_tune_circuit(slot, 0);
    ramp_to(&state->ramps.outgoing, 1, 0);
    glide_jump(&state->own[OUTGOING], 1);
    glide_to(&state->own[OUTGOING], 0, slot->pace);
    return true;
}

/* Move every glide on by a tick. One more call after the last has arrived stops the ramps. */
static void slot_glide(const slot *slot) {
    slot_state *state = slot->state;
    const bool was_gliding = state->gliding;
    state->crossfading = state->own[OUTGOING].ticks_left > 0 || slot_start_crossfade(slot);
    bool gliding = false;
    for (int k = 0; k < OWN_GLIDES; k++) gliding |= glide_tick(&state->own[k], slot->pace);
    for (int k = 0; k < slot->controls; k++) gliding |= glide_tick(&state->control[k], slot->pace);
    state->gliding = gliding;
    if (gliding || was_gliding) slot_tune(slot, gliding ? slot->tick_frames : 0);
}

/* Publish the slot's gain as it is heard, so with the dry part of the mix and with bypass. */
static void slot_publish_gain(slot *slot) {
    const slot_ramps *ramps = &slot->state->ramps;
    const effect_gain circuit = slot->kind->gain(slot_circuit(slot));
    const double wet = ramps->input.value[0] * circuit.at_rest * ramps->wet.value[0];
    const double share = (1 - ramps->bypass.value[0]) * wet / (wet + ramps->dry.value[0]);
    const float gain = (float)(1 - share * (1 - circuit.relative));
    atomic_store_explicit(&slot->gain, gain, memory_order_relaxed);
    /* If a reader takes the peak between these lines, it has had a gain at least this low. */
    if (gain < atomic_load_explicit(&slot->lowest_gain, memory_order_relaxed)) {
        atomic_store_explicit(&slot->lowest_gain, gain, memory_order_relaxed);
    }
}

#endif
