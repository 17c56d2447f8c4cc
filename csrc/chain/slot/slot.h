/* One effect in a chain: what it is made of. The other files here are what it does. */
#ifndef AFX_SLOT_H
#define AFX_SLOT_H

#include <stdatomic.h>

#include "dsp/glide.h"
#include "dsp/octet.h"
#include "dsp/oversampler.h"
#include "effects/effect.h"

/* Audio goes through the effects in chunks that stay in the fastest cache. */
enum { CHUNK_FRAMES = 32, CHUNK_SAMPLES = CHUNK_FRAMES * MAX_FACTOR };

/* Beyond this, 80 dB over full scale, a sample is a fault and not audio. */
#define SAMPLE_LIMIT 1e4

typedef struct {
    ramp input, wet, dry; /* around the circuit, at its rate */
    ramp outgoing;        /* the share of the circuit that a switch has just replaced */
    ramp bypass;          /* at the chain's rate */
} slot_ramps;

/* The glides that the slot moves by itself, each from 0 to 1. */
enum {
    OUTGOING, /* see slot_ramps */
    SHUNT,    /* the share of the output that goes round the whole slot */
    SPILL,    /* the share of the input that goes round a circuit whose tail is still heard */
    SPILLED,  /* SPILL, as late as the circuit, where the two parts meet again */
    OWN_GLIDES
};

typedef enum { AWAKE, ASLEEP, WAKING } slot_phase;

/* Everything in a slot that changes as it plays. It holds no pointers. */
typedef struct {
    slot_ramps ramps;
    oversampler oversampler[MAX_GROUPS];
    glide control[AFX_MAX_CONTROLS], own[OWN_GLIDES];
    bool ticking, gliding, crossfading;
    bool hushed; /* a circuit that rings is kept from its input: see chain_hush */
    int frames_to_tick;
    slot_phase phase;
    int rung_frames;             /* since its input was bypassed */
    int missed_frames, past_end; /* how much of `past` the circuit has not heard, up to where */
    int frames_to_wake, frames_to_spilled;
    int dry_line_at, bypass_line_at;
    lanes parts[]; /* see slot_parts */
} slot_state;

/* Where the parts of variable size lie, counted in lanes. A part that is not needed is empty. */
typedef struct {
    size_t twin;        /* the circuit, which comes first, as it was before a switch moved */
    size_t dry_line;    /* the circuit's latency, for the dry part of the mix */
    size_t bypass_line; /* and for bypass */
    size_t past;        /* the input while it sleeps, as floats */
    size_t end;
} slot_parts;

/* A circuit that remembers its input would keep the step that an edit makes there, and play it
 * back as a click. So its heir stays on the old input until the step has passed, and then fades
 * to the new. The old chain may be up to HANDOVER_FRAMES ahead. */
enum { HANDOVER_FRAMES = 256 };
typedef struct {
    quartet *heard; /* the heir's own; NULL if the circuit has no such memory */
    quartet *told;  /* the heir's `heard`, for the slot that it came from to fill */
    int fade_frames, heard_left, told_left;
    bool tells_twice; /* a mono slot fills both channels of a stereo heir */
} slot_handover;

typedef struct {
    const effect_kind *kind;
    effect_setup setup;
    effect_size size;
    oversampling oversampling;
    double frame_rate_hz;
    int groups, controls, first_model_knob;
    int tick_frames, recall_frames;
    glide_pace pace;
    slot_parts parts;
    slot_state *state;
    uint64_t lineage;
    bool has_heir;
    slot_handover handover;
    _Atomic float gain, lowest_gain; /* for the meters, relative to the gain at rest */
    _Atomic uint32_t unconverged;    /* samples, since the count was last taken */
} slot;

typedef lanes chunk[MAX_GROUPS][CHUNK_FRAMES];

typedef struct {
    chunk frames, late, recalled;
    lanes dry[MAX_GROUPS][CHUNK_SAMPLES], wet[MAX_GROUPS][CHUNK_SAMPLES];
    lanes outgoing[MAX_GROUPS][CHUNK_SAMPLES];
} slot_scratch;

static inline size_t slot_state_bytes(const slot *slot) {
    return sizeof(slot_state) + slot->parts.end * sizeof(lanes);
}

static inline lanes *slot_part(const slot *slot, size_t part) { return slot->state->parts + part; }
static inline void *slot_circuit(const slot *slot) { return slot->state->parts; }

static inline bool slot_rings(const slot *slot) { return slot->kind->tail_s != NULL; }

/* A model's knob has no name. */
static inline const effect_control *control_of(const effect_kind *kind, int control) {
    static const effect_control shared[FIRST_OWN_CONTROL] = {
        [INPUT_DB] = {"input_db", KNOB},
        [OUTPUT_DB] = {"output_db", KNOB},
        [MIX] = {"mix", KNOB},
        [BYPASS] = {"bypass", KNOB},
    };
    return control < FIRST_OWN_CONTROL ? &shared[control] : &kind->controls[control];
}

static inline void slot_targets(const slot *slot, double target[AFX_MAX_CONTROLS]) {
    for (int k = 0; k < slot->controls; k++) target[k] = slot->state->control[k].target;
}

/* How long it rings on after its latency, whether or not it is bypassed. */
static inline int slot_tail_frames(const slot *slot) {
    if (!slot_rings(slot)) return 0;
    double target[AFX_MAX_CONTROLS];
    slot_targets(slot, target);
    const double tail_s = slot->kind->tail_s(slot_circuit(slot), &slot->setup, target);
    return (int)ceil(fmin(tail_s, AFX_MAX_TAIL_S) * slot->frame_rate_hz);
}

static inline void slot_set(const slot *slot, int control, double value) {
    glide *glide = &slot->state->control[control];
    if (control == BYPASS) {
        glide_jump(glide, value); /* only a wish: see bypass.h */
    } else if (control_of(slot->kind, control)->type == SWITCH) {
        glide->target = value;
    } else {
        glide_to(glide, value, slot->pace);
    }
    slot->state->ticking = true;
}

#endif
