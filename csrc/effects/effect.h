/* What an effect gives the engine. Levels, mix, bypass, oversampling, gliding and crossfading are
 * the engine's work (engine/slot.h): an effect is only its circuit. */
#ifndef AFX_EFFECT_H
#define AFX_EFFECT_H

#include <stddef.h>

#include "../analogfx.h"
#include "../dsp/lanes.h"

enum { MAX_GROUPS = AFX_MAX_CHANNELS / LANES, MAX_CONTROLS = 16 };

/* Every effect's controls start with these. */
enum { INPUT_DB, OUTPUT_DB, MIX, BYPASS, FIRST_OWN_CONTROL };

typedef struct {
    const char *name; /* as in the effect's Python table */
    enum { KNOB, SWITCH } type;
} effect_control;

/* Channel c is lane c % LANES of group c / LANES. Lanes with no channel are silent. */
typedef struct {
    lanes *group[MAX_GROUPS];
    int groups, samples;
} effect_audio;

typedef struct {
    double rate_hz; /* oversampling included */
    int oversample; /* each call of `process` has a multiple of this many samples */
    int channels;
    const double *data;
    size_t data_length;
} effect_setup;

/* For the gain-reduction meter. */
typedef struct {
    double at_rest;  /* the gain for a quiet signal */
    double relative; /* the gain now, over that */
} effect_gain;

/* All of these run on the audio thread. A state holds no pointers: the engine copies it to
 * crossfade a switch. The samples must not depend on how the audio is cut into calls. */
typedef struct {
    const char *name;
    effect_control controls[MAX_CONTROLS];
    size_t state_bytes;

    /* Bring a zeroed state to the circuit's operating point. A call of `tune` follows. */
    void (*start)(void *state, const effect_setup *setup);

    /* Reach these values after so many samples, when it is called again. With no samples, jump
     * to them and stay there; only then may a switch have moved. */
    void (*tune)(void *state, const double control[], int ramp_samples);

    void (*process)(void *state, const effect_audio *audio);

    /* NULL unless the effect turns itself down. */
    effect_gain (*gain)(const void *state);
} effect_kind;

#endif
