/* [main] Sizing a slot, and getting its memory. */
#ifndef AFX_SLOT_MEMORY_H
#define AFX_SLOT_MEMORY_H

#include <string.h>

#include "dsp/fade.h"
#include "slot.h"
#include "system/aligned.h"

/* A control's course is set about this often. */
#define TICK_RATE_HZ 1500

/* Any more, and the live engine could not delay its dry signal by a whole chain's. */
#define MAX_LATENCY_S 1.0

static inline size_t lanes_for(size_t bytes) { return (bytes + sizeof(lanes) - 1) / sizeof(lanes); }

/* Zeroed by hand, so that the audio thread is not the first to touch a page. */
static inline void *allocate_lanes(size_t bytes) {
    bytes = lanes_for(bytes) * sizeof(lanes);
    void *memory = aligned_new(sizeof(lanes), bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static inline slot_parts slot_lay_out(const slot *slot) {
    bool has_switch = false;
    for (int k = 0; k < slot->controls; k++)
        has_switch |= control_of(slot->kind, k)->type == SWITCH;
    const size_t circuit = lanes_for(slot->size.state_bytes), groups = (size_t)slot->groups;
    const size_t line = groups * (size_t)slot->size.latency_frames;
    const size_t past_frames = (size_t)slot->recall_frames + CHUNK_FRAMES;
    slot_parts parts = {.twin = circuit};
    parts.dry_line = parts.twin + (has_switch ? circuit : 0);
    parts.bypass_line = parts.dry_line + (line << slot->oversampling.stages);
    parts.past = parts.bypass_line + line;
    parts.end = parts.past + lanes_for(groups * past_frames * sizeof(quartet));
    return parts;
}

/* False if the effect cannot run with this setup. */
static inline bool slot_plan(slot *plan, const effect_kind *kind, effect_setup setup) {
    const int factor = setup.oversample;
    if (factor < 1 || factor > (kind->tail_s ? 1 : MAX_FACTOR) || (factor & (factor - 1)))
        return false;
    effect_size size = {.state_bytes = kind->state_bytes};
    if (kind->size && !kind->size(&setup, &size)) return false;

    int named = FIRST_OWN_CONTROL;
    while (named < AFX_MAX_CONTROLS && kind->controls[named].name) named++;
    const double rate_hz = setup.rate_hz / factor;
    if (size.model_knobs < 0 || size.model_knobs > AFX_MAX_CONTROLS - named) return false;
    if (size.latency_frames < 0 || size.latency_frames > MAX_LATENCY_S * rate_hz) return false;

    const int tick_frames = (int)fmin(rate_hz / TICK_RATE_HZ, CHUNK_FRAMES);
    *plan = (slot){
        .kind = kind,
        .setup = setup,
        .size = size,
        .oversampling = oversampling_by(factor),
        .frame_rate_hz = rate_hz,
        .groups = (setup.channels + LANES - 1) / LANES,
        .controls = named + size.model_knobs,
        .first_model_knob = named,
        .tick_frames = tick_frames,
        .recall_frames = (int)(kind->recall_s * rate_hz),
        .pace = glide_pace_for(tick_frames / rate_hz),
    };
    plan->parts = slot_lay_out(plan);
    /* Only a live chain is edited, and that has one group. */
    if (kind->tail_s && plan->groups == 1)
        plan->handover.fade_frames = (int)(FADE_SECONDS * rate_hz);
    return true;
}

static inline void slot_free(slot *slot) {
    aligned_free(slot->state);
    aligned_free(slot->handover.heard);
}

static inline bool slot_allocate(slot *slot) {
    const size_t heard_bytes = slot->handover.fade_frames ? HANDOVER_FRAMES * sizeof(quartet) : 0;
    slot->state = allocate_lanes(slot_state_bytes(slot));
    slot->handover.heard = heard_bytes ? allocate_lanes(heard_bytes) : NULL;
    if (slot->state && (slot->handover.heard || !heard_bytes)) return true;
    slot_free(slot);
    return false;
}

#endif
