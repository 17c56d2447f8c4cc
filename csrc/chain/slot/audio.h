/* [audio thread] What surrounds every effect:
 *
 *     in -+- upsample -+- input_db - circuit - output_db -+- mix - downsample -+- bypass - out
 *         |            +------------- latency ------------+                    |
 *         +-------------------------- latency ---------------------------------+
 *
 * The dry part of the mix shares the resampling filters, so it shares their phase and makes no
 * comb. Bypass skips them, so it is exact. Both are as late as the circuit itself is. */
#ifndef AFX_SLOT_AUDIO_H
#define AFX_SLOT_AUDIO_H

#include <string.h>

#include "dsp/fade.h"
#include "slot.h"

/* Each loop takes its ramp by value, and returns it as it leaves it. */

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

/* Delay by the line's length. Returns where the line has got to. `in` may be `out`. */
INLINE int delay_through(lanes *line, int length, int at, const lanes *in, lanes *out, int count) {
    for (int n = 0; n < count; n++) {
        const lanes oldest = line[at];
        line[at] = in[n];
        out[n] = oldest;
        if (++at == length) at = 0;
    }
    return at;
}

static void slot_delay_dry(const slot *slot, slot_scratch *scratch, int samples) {
    const int length = slot->size.latency_frames << slot->oversampling.stages;
    const int at = slot->state->dry_line_at;
    for (int g = 0; g < slot->groups; g++) {
        lanes *line = slot_part(slot, slot->parts.dry_line) + g * length, *dry = scratch->dry[g];
        slot->state->dry_line_at = delay_through(line, length, at, dry, dry, samples);
    }
}

/* Fill `scratch->late` with what bypass lets through, for a circuit that has a latency. */
static void slot_delay_bypass(const slot *slot, slot_scratch *scratch, int frames) {
    const int length = slot->size.latency_frames, at = slot->state->bypass_line_at;
    for (int g = 0; g < slot->groups; g++) {
        lanes *line = slot_part(slot, slot->parts.bypass_line) + g * length;
        slot->state->bypass_line_at =
            delay_through(line, length, at, scratch->frames[g], scratch->late[g], frames);
    }
}

static void slot_hand_over(slot_handover *handover, lanes *audio, int samples) {
    for (int n = 0; n < samples && handover->heard_left; n++) {
        const int left = handover->heard_left--;
        const float old_share = fade_curve(fminf((float)left / (float)handover->fade_frames, 1));
        audio[n] += old_share * (lanes_widen(handover->heard[left % HANDOVER_FRAMES]) - audio[n]);
    }
    for (int n = 0; n < samples && handover->told_left; n++) {
        quartet frame = __builtin_convertvector(audio[n], quartet);
        if (handover->tells_twice) frame[1] = frame[0];
        handover->told[handover->told_left-- % HANDOVER_FRAMES] = frame;
    }
}

static void slot_run_twin(const slot *slot, slot_scratch *scratch, const effect_audio *wet) {
    effect_audio outgoing = *wet;
    for (int g = 0; g < wet->groups; g++) {
        outgoing.group[g] =
            memcpy(scratch->outgoing[g], wet->group[g], wet->samples * sizeof(lanes));
    }
    slot->kind->process(slot_part(slot, slot->parts.twin), &outgoing);
}

/* Process `audio` in place from `first` on, for frames in which no tick falls. `bypassed` is what
 * bypass lets through for them. Returns false if the circuit has failed. */
static bool slot_run(slot *slot, slot_scratch *scratch, chunk audio, chunk bypassed, int first,
                     int frames) {
    slot_state *state = slot->state;
    const oversampling plan = slot->oversampling;
    const slot_ramps before = state->ramps;
    effect_audio wet = {
        .groups = slot->groups, .samples = frames << plan.stages, .setup = &slot->setup};
    const size_t bytes = wet.samples * sizeof(lanes);
    const bool has_dry = !ramp_rests_at(before.dry, 0), is_late = slot->size.latency_frames > 0;

    for (int g = 0; g < wet.groups; g++) {
        const lanes *in = audio[g] + first;
        lanes *out = wet.group[g] = scratch->wet[g];
        plan.stages ? upsample(&state->oversampler[g], plan, in, out, frames)
                    : (void)memcpy(out, in, bytes);
        if (has_dry || is_late) memcpy(scratch->dry[g], out, bytes);
        state->ramps.input = scale(out, wet.samples, before.input);
    }
    if (is_late) slot_delay_dry(slot, scratch, wet.samples);
    if (UNLIKELY(slot->handover.heard_left | slot->handover.told_left))
        slot_hand_over(&slot->handover, scratch->wet[0], wet.samples);

    if (state->crossfading) slot_run_twin(slot, scratch, &wet);
    slot->kind->process(slot_circuit(slot), &wet);

    lanes not_a_number = lanes_of(0);
    for (int g = 0; g < wet.groups; g++) {
        lanes *out = wet.group[g], *in = audio[g] + first;
        if (state->crossfading) {
            state->ramps.outgoing =
                crossfade(out, scratch->outgoing[g], wet.samples, before.outgoing);
        }
        state->ramps.wet = scale(out, wet.samples, before.wet);
        if (has_dry) state->ramps.dry = add(out, scratch->dry[g], wet.samples, before.dry);
        if (plan.stages) downsample(&state->oversampler[g], plan, out, frames);
        if (!ramp_rests_at(before.bypass, 0)) {
            state->ramps.bypass = crossfade(out, bypassed[g] + first, frames, before.bypass);
        }
        not_a_number += 0 * out[frames - 1];
        for (int n = 0; n < frames; n++) in[n] = lanes_clamp(out[n], -SAMPLE_LIMIT, SAMPLE_LIMIT);
    }
    return lanes_sum(not_a_number)[0] == 0;
}

#endif
