/* What chain.c, which owns the memory, shares with the kernels, which do the arithmetic. */
#ifndef AFX_CHAIN_H
#define AFX_CHAIN_H

#include <stdatomic.h>

#include "../dsp/glide.h"
#include "../dsp/oversampler.h"
#include "../effects/effect.h"

/* Audio goes through the effects in chunks that stay in the fastest cache. */
enum { CHUNK_FRAMES = 32, CHUNK_SAMPLES = CHUNK_FRAMES * MAX_FACTOR };

/* Beyond this, 80 dB over full scale, a sample is a fault and not audio. */
#define SAMPLE_LIMIT 1e4

typedef struct {
    ramp input, wet, dry; /* around the circuit, at its rate */
    ramp outgoing;        /* the share of the circuit that a switch has just replaced */
    ramp bypass;          /* at the chain's rate */
} slot_ramps;

/* Everything in a slot that changes as it plays. */
typedef struct {
    slot_ramps ramps;
    oversampler oversampler[MAX_GROUPS];
    glide control[MAX_CONTROLS], outgoing;
    bool moving, crossfading;
    int frames_to_tick;
    lanes circuits[]; /* the effect's state, then that of its outgoing twin */
} slot_state;

/* One effect in a chain. */
typedef struct {
    const effect_kind *kind;
    effect_setup setup;
    oversampling oversampling;
    int tick_frames;
    glide_pace pace;
    slot_state *state;
    _Atomic float gain, lowest_gain; /* for the meters, relative to the gain at rest */
} slot;

typedef struct {
    lanes frames[MAX_GROUPS][CHUNK_FRAMES];
    lanes dry[MAX_GROUPS][CHUNK_SAMPLES], wet[MAX_GROUPS][CHUNK_SAMPLES];
    lanes outgoing[MAX_GROUPS][CHUNK_SAMPLES];
} chain_scratch;

/* The effects and the loops that run them, compiled for one instruction set. */
typedef struct {
    const char *instruction_set;
    const effect_kind *const *kinds; /* ends with NULL */
    void (*reset)(slot *slot);
    void (*process)(afx_chain *chain, const float *in, float *out, size_t frames);
    void (*try_capture)(const afx_capture_trial *trial);
} chain_kernels;

extern const chain_kernels afx_portable_kernels, afx_avx2_kernels;

struct afx_chain {
    chain_scratch scratch;
    const chain_kernels *kernels;
    double sample_rate_hz;
    int channels, slots;
    slot slot[AFX_MAX_EFFECTS];
};

static inline size_t circuit_lanes(const effect_kind *kind) {
    return (kind->state_bytes + sizeof(lanes) - 1) / sizeof(lanes);
}

static inline size_t slot_state_bytes(const effect_kind *kind) {
    return sizeof(slot_state) + 2 * circuit_lanes(kind) * sizeof(lanes);
}

static inline const effect_control *control_of(const effect_kind *kind, int control) {
    static const effect_control shared[FIRST_OWN_CONTROL] = {
        [INPUT_DB] = {"input_db", KNOB},
        [OUTPUT_DB] = {"output_db", KNOB},
        [MIX] = {"mix", KNOB},
        [BYPASS] = {"bypass", KNOB},
    };
    return control < FIRST_OWN_CONTROL ? &shared[control] : &kind->controls[control];
}

#endif
