/* What an effect gives the engine. Levels, mix, bypass, oversampling, gliding and crossfading are
 * the engine's work (chain/slot/): an effect is only its circuit.
 *
 * An effect that runs at a rate of its own takes dsp/inner_rate.h. One whose knobs come from a
 * user's file has `model_knobs` here, and is a WithKnobs in Python.
 *
 * Each .c file under effects/ is compiled once for each file in targets/. It ends by defining
 * `const effect_kind TARGETED(name)`, and has a line in registry.h. */
#ifndef AFX_EFFECT_H
#define AFX_EFFECT_H

#include <stddef.h>

#include "analogfx.h"
#include "dsp/lanes.h"

enum { MAX_GROUPS = AFX_MAX_CHANNELS / LANES };

/* Every effect's controls start with these. Its own follow, and then its model's knobs. */
enum { INPUT_DB, OUTPUT_DB, MIX, BYPASS, FIRST_OWN_CONTROL };

typedef struct {
    const char *name; /* as in the effect's Python table */
    enum { KNOB, SWITCH } type;
} effect_control;

/* What is fixed for the life of an effect. */
typedef struct {
    double rate_hz; /* oversampling included */
    int oversample; /* each call of `process` has a multiple of this many samples */
    int channels;
    const void *data; /* read only, aligned to 64 bytes, and shared with every other copy */
    size_t data_bytes;
} effect_setup;

/* Channel c is lane c % LANES of group c / LANES. Lanes with no channel are silent. */
typedef struct {
    lanes *group[MAX_GROUPS];
    int groups, samples;
    const effect_setup *setup;
} effect_audio;

typedef struct {
    size_t state_bytes;
    int latency_frames; /* up to a second, at the chain's rate, without the oversampling's */
    int model_knobs;
} effect_size;

/* For the gain-reduction meter. */
typedef struct {
    double at_rest;  /* the gain for a quiet signal */
    double relative; /* the gain now, over that */
} effect_gain;

/* The functions run on the audio thread, unless they say otherwise. The samples must not depend on
 * how the audio is cut into calls.
 *
 * A state holds no pointers, since the engine copies it: to crossfade a SWITCH, and to carry it
 * into an edited chain. If its size allows, that may have two channels where it had one, or one
 * where it had two; a call of `tune` with no ramp then follows. */
typedef struct {
    const char *name;
    effect_control controls[AFX_MAX_CONTROLS];
    size_t state_bytes; /* unless `size` says otherwise */

    /* Whether it makes stereo of mono, where the chain has room for that. */
    bool widens;

    /* A bypassed effect sleeps. When it wakes, it first hears this much of what it missed, in a
     * hurry, so that a compressor returns already at work. */
    double recall_s;

    /* [main] NULL unless the size depends on the setup. Returns false to refuse the setup. */
    bool (*size)(const effect_setup *setup, effect_size *size);

    /* Bring a zeroed state to the circuit's operating point, if that is anything but zeros.
     * A call of `tune` follows. */
    void (*start)(void *state, const effect_setup *setup);

    /* Reach these values after so many samples, when it is called again. With no samples, jump
     * to them and stay there; only then may a switch have moved. NULL if it has no controls. */
    void (*tune)(void *state, const effect_setup *setup, const double control[], int ramp_samples);

    void (*process)(void *state, const effect_audio *audio);

    /* NULL unless the effect turns itself down. */
    effect_gain (*gain)(const void *state);

    /* NULL unless its solver can give up on a sample: how many times it has since the last call. */
    int (*take_unconverged)(void *state);

    /* NULL unless the effect rings on: how long it takes to fall by TAIL_DB once its input stops,
     * with the controls at these targets. It may be INFINITY. Such an effect is never oversampled.
     */
    double (*tail_s)(const void *state, const effect_setup *setup, const double control[]);
} effect_kind;

#define TAIL_DB 90

#endif
