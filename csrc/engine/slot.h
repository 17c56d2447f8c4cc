/* [audio thread] What surrounds every effect:
 *
 *     in -+- upsample -+- input_db - circuit - output_db -+- mix - downsample -+- bypass - out
 *         |            +----------------------------------+                    |
 *         +--------------------------------------------------------------------+
 *
 * The dry part of the mix shares the resampling filters, so it shares their phase and makes no
 * comb. Bypass skips them, so it is exact. A bypassed circuit keeps running, ready to come back. */
#ifndef AFX_SLOT_H
#define AFX_SLOT_H

#include <string.h>

#include "../dsp/fastmath.h"
#include "chain.h"

static void *slot_circuit(const slot *slot) { return slot->state->circuits; }

static void *slot_outgoing_circuit(const slot *slot) {
    return slot->state->circuits + circuit_lanes(slot->kind);
}

/* ---- Controls ---- */

static void slot_tune_circuit(const slot *slot, int ramp_samples) {
    double control[MAX_CONTROLS];
    for (int k = 0; k < MAX_CONTROLS; k++) control[k] = slot->state->control[k].value;
    slot->kind->tune(slot_circuit(slot), control, ramp_samples);
}

static void slot_tune(const slot *slot, int ramp_frames) {
    slot_state *state = slot->state;
    const int samples = ramp_frames << slot->oversampling.stages;
    const double mix = state->control[MIX].value;
    ramp_to(&state->ramps.input, from_db(state->control[INPUT_DB].value), samples);
    ramp_to(&state->ramps.wet, mix * from_db(state->control[OUTPUT_DB].value), samples);
    ramp_to(&state->ramps.dry, 1 - mix, samples);
    ramp_to(&state->ramps.outgoing, state->outgoing.value, samples);
    ramp_to(&state->ramps.bypass, state->control[BYPASS].value, ramp_frames);
    slot_tune_circuit(slot, samples);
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
    for (int k = 0; k < MAX_CONTROLS; k++) waiting |= slot_switch_is_waiting(slot, k);
    if (!waiting) return false;

    slot_tune_circuit(slot, 0); /* the twin is not tuned again, so its ramps must stop */
    memcpy(slot_outgoing_circuit(slot), slot_circuit(slot), slot->kind->state_bytes);
    for (int k = 0; k < MAX_CONTROLS; k++) {
        glide *control = &state->control[k];
        if (slot_switch_is_waiting(slot, k)) glide_jump(control, control->target);
    }
    slot_tune_circuit(slot, 0);
    ramp_to(&state->ramps.outgoing, 1, 0);
    glide_jump(&state->outgoing, 1);
    glide_to(&state->outgoing, 0, slot->pace);
    return true;
}

static void slot_tick(const slot *slot) {
    slot_state *state = slot->state;
    state->crossfading = state->outgoing.ticks_left > 0 || slot_start_crossfade(slot);
    state->moving = glide_tick(&state->outgoing, slot->pace);
    for (int k = 0; k < MAX_CONTROLS; k++) {
        state->moving |= glide_tick(&state->control[k], slot->pace);
    }
    state->frames_to_tick = state->moving ? slot->tick_frames : 0;
    slot_tune(slot, state->frames_to_tick);
}

/* ---- The meter ---- */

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

static void slot_reset(slot *slot) {
    slot_state *state = slot->state;
    double target[MAX_CONTROLS];
    for (int k = 0; k < MAX_CONTROLS; k++) target[k] = state->control[k].target;
    memset(state, 0, slot_state_bytes(slot->kind));
    for (int k = 0; k < MAX_CONTROLS; k++) glide_jump(&state->control[k], target[k]);
    slot->kind->start(slot_circuit(slot), &slot->setup);
    slot_tune(slot, 0);
    atomic_store(&slot->gain, 1);
    atomic_store(&slot->lowest_gain, 1);
    if (slot->kind->gain) slot_publish_gain(slot);
}

/* ---- Audio. Each loop takes its ramps by value and returns them as it leaves them. ---- */

INLINE ramp scale(lanes *audio, int samples, ramp gain) {
    if (gain.step[0] != 0) {
        for (int n = 0; n < samples; n++) audio[n] *= ramp_next(&gain);
    } else if (gain.value[0] != 1) {
        for (int n = 0; n < samples; n++) audio[n] *= gain.value;
    }
    return gain;
}

INLINE ramp add(lanes *audio, const lanes *other, int samples, ramp gain) {
    for (int n = 0; n < samples; n++) audio[n] += ramp_next(&gain) * other[n];
    return gain;
}

INLINE ramp crossfade(lanes *audio, const lanes *other, int samples, ramp share) {
    for (int n = 0; n < samples; n++) {
        const lanes part = ramp_next(&share);
        audio[n] = (1 - part) * audio[n] + part * other[n];
    }
    return share;
}

static void slot_run_outgoing(const slot *slot, chain_scratch *scratch, const effect_audio *wet) {
    effect_audio outgoing = *wet;
    for (int g = 0; g < wet->groups; g++) {
        outgoing.group[g] =
            memcpy(scratch->outgoing[g], wet->group[g], wet->samples * sizeof(lanes));
    }
    slot->kind->process(slot_outgoing_circuit(slot), &outgoing);
}

/* The frames from `first` on, in which no tick falls. Returns false if the circuit has failed. */
static bool slot_run(const slot *slot, chain_scratch *scratch, int groups, int first, int frames) {
    slot_state *state = slot->state;
    const oversampling plan = slot->oversampling;
    const slot_ramps before = state->ramps;
    effect_audio wet = {.groups = groups, .samples = frames << plan.stages};
    const size_t bytes = wet.samples * sizeof(lanes);
    const bool has_dry = !ramp_rests_at(before.dry, 0);

    for (int g = 0; g < groups; g++) {
        const lanes *in = scratch->frames[g] + first;
        lanes *out = wet.group[g] = scratch->wet[g];
        plan.stages ? upsample(&state->oversampler[g], plan, in, out, frames)
                    : (void)memcpy(out, in, bytes);
        if (has_dry) memcpy(scratch->dry[g], out, bytes);
        state->ramps.input = scale(out, wet.samples, before.input);
    }

    if (state->crossfading) slot_run_outgoing(slot, scratch, &wet);
    slot->kind->process(slot_circuit(slot), &wet);

    lanes not_a_number = lanes_of(0);
    for (int g = 0; g < groups; g++) {
        lanes *out = wet.group[g], *in = scratch->frames[g] + first;
        if (state->crossfading) {
            state->ramps.outgoing =
                crossfade(out, scratch->outgoing[g], wet.samples, before.outgoing);
        }
        state->ramps.wet = scale(out, wet.samples, before.wet);
        if (has_dry) state->ramps.dry = add(out, scratch->dry[g], wet.samples, before.dry);
        if (plan.stages) downsample(&state->oversampler[g], plan, out, frames);
        if (!ramp_rests_at(before.bypass, 0)) {
            state->ramps.bypass = crossfade(out, in, frames, before.bypass);
        }
        not_a_number += 0 * out[frames - 1];
        for (int n = 0; n < frames; n++) in[n] = lanes_clamp(out[n], -SAMPLE_LIMIT, SAMPLE_LIMIT);
    }
    return lanes_sum(not_a_number)[0] == 0;
}

/* Process the scratch frames in place. */
static void slot_process(slot *slot, chain_scratch *scratch, int groups, int frames) {
    slot_state *state = slot->state;
    for (int done = 0, count; done < frames; done += count) {
        if (state->moving && state->frames_to_tick == 0) slot_tick(slot);
        count = frames - done;
        if (state->moving) {
            if (count > state->frames_to_tick) count = state->frames_to_tick;
            state->frames_to_tick -= count;
        }
        if (UNLIKELY(!slot_run(slot, scratch, groups, done, count))) {
            /* No input is known to get here. If one does, a moment's silence beats a dead effect.
             */
            for (int g = 0; g < groups; g++) memset(scratch->frames[g], 0, frames * sizeof(lanes));
            slot_reset(slot);
        }
    }
    if (slot->kind->gain) slot_publish_gain(slot);
}

#endif
