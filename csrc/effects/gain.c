/* A clean change of level. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "effects/effect.h"

enum { GAIN_DB = FIRST_OWN_CONTROL };

static void gain_tune(void *state, const effect_setup *setup, const double control[],
                      int ramp_samples) {
    (void)setup;
    ramp_to(state, from_db(control[GAIN_DB]), ramp_samples);
}

static void gain_process(void *state, const effect_audio *audio) {
    for (int n = 0; n < audio->samples; n++) {
        const lanes gain = ramp_next(state);
        for (int g = 0; g < audio->groups; g++) audio->group[g][n] *= gain;
    }
}

const effect_kind TARGETED(gain) = {
    .name = "gain",
    .controls = {[GAIN_DB] = {"gain_db", KNOB}},
    .state_bytes = sizeof(ramp),
    .tune = gain_tune,
    .process = gain_process,
};
