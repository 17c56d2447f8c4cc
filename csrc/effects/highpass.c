/* A second-order Butterworth highpass, as a state-variable filter with trapezoidal integrators,
 * which stays quiet while its frequency moves. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "effects/effect.h"

enum { HIGHPASS_FREQ_HZ = FIRST_OWN_CONTROL };

typedef struct {
    ramp integrator_gain;
    lanes band[MAX_GROUPS], low[MAX_GROUPS];
} highpass;

static void highpass_tune(void *state, const effect_setup *setup, const double control[],
                          int ramp_samples) {
    highpass *filter = state;
    double gain = tan(PI * control[HIGHPASS_FREQ_HZ] / setup->rate_hz);
    ramp_to(&filter->integrator_gain, gain, ramp_samples);
}

static void highpass_process(void *state, const effect_audio *audio) {
    highpass *filter = state;
    for (int n = 0; n < audio->samples; n++) {
        const lanes gain = ramp_next(&filter->integrator_gain), damping = sqrt(2) + gain;
        const lanes scale = 1 / (1 + gain * damping);
        for (int g = 0; g < audio->groups; g++) {
            lanes high = scale * (audio->group[g][n] - damping * filter->band[g] - filter->low[g]);
            filter->low[g] += 2 * gain * (filter->band[g] + gain * high);
            filter->band[g] += 2 * gain * high;
            audio->group[g][n] = high;
        }
    }
}

const effect_kind TARGETED(highpass) = {
    .name = "highpass",
    .controls = {[HIGHPASS_FREQ_HZ] = {"freq_hz", KNOB}},
    .state_bytes = sizeof(highpass),
    .tune = highpass_tune,
    .process = highpass_process,
};
