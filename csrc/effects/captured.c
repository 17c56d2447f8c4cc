/* A compressor cloned from recordings. The loudest channel sets the gain of all. */
#include <string.h>

#include "captured_model.h"
#include "effect.h"

/* As `engine_data` in analogfx/_capture/design.py writes it. */
typedef struct {
    double samples_per_step, taps;
    double coefficient[AFX_CAPTURE_COEFFICIENTS];
    double tail_decay[AFX_CAPTURE_TAILS], tail_weight[AFX_CAPTURE_TAILS];
    double tap[AFX_CAPTURE_MAX_TAPS];
    double curve[AFX_CAPTURE_CURVE_ENTRIES];
} captured_data;

/* An FIR filter that reached the bass would take thousands of taps. A few hold the start of the
 * impulse response, and a sum of decaying exponentials holds its tail. */
typedef struct {
    lanes tail[AFX_CAPTURE_TAILS];
    lanes history[2 * AFX_CAPTURE_MAX_TAPS]; /* written twice, so that reading never wraps */
} captured_filter;

typedef struct {
    captured_tuning tuning;
    captured_sidechain sidechain;
    captured_poles poles[MAX_GROUPS];
    captured_filter filter[MAX_GROUPS];
    captured_data data;
    int newest, sample_in_step;
} captured;

static void captured_start(void *state, const effect_setup *setup) {
    captured *unit = state;
    unit->sidechain = captured_at_rest();
    if (setup->data_length * sizeof(double) != sizeof unit->data) return;
    memcpy(&unit->data, setup->data, sizeof unit->data);
    lanes coefficient[AFX_CAPTURE_COEFFICIENTS];
    for (int k = 0; k < AFX_CAPTURE_COEFFICIENTS; k++) {
        coefficient[k] = lanes_of(unit->data.coefficient[k]);
    }
    memcpy(&unit->tuning, coefficient, sizeof coefficient);
}

static void captured_tune(void *state, const double control[], int ramp_samples) {
    (void)state, (void)control, (void)ramp_samples; /* it has no controls of its own */
}

/* The count of taps is a multiple of four. */
INLINE lanes captured_filter_step(captured_filter *filter, const captured_data *data, int taps,
                                  int newest, lanes x) {
    lanes *past = filter->history + newest, sum[4] = {0};
    past[0] = past[taps] = x;
    UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) {
        filter->tail[k] = data->tail_decay[k] * filter->tail[k] + x;
        sum[k % 4] += data->tail_weight[k] * filter->tail[k];
    }
    for (int first = 0; first < taps; first += 4) {
        UNROLL for (int k = 0; k < 4; k++) sum[k] += data->tap[first + k] * past[first + k];
    }
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

static void captured_process(void *state, const effect_audio *audio) {
    captured *unit = state;
    const captured_tuning *tuning = &unit->tuning;
    const int taps = (int)unit->data.taps, samples_per_step = (int)unit->data.samples_per_step;
    if (!taps) return; /* it was given no capture */
    const double per_sample = 1.0 / samples_per_step;
    captured_sidechain sidechain = unit->sidechain;

    for (int n = 0; n < audio->samples; n++) {
        unit->newest = (unit->newest ? unit->newest : taps) - 1;
        lanes highest = lanes_of(0), deepest = lanes_of(0);
        for (int g = 0; g < audio->groups; g++) {
            captured_poles *poles = &unit->poles[g];
            lanes x = audio->group[g][n];
            x = captured_filter_step(&unit->filter[g], &unit->data, taps, unit->newest, x);
            x = captured_highpass(&poles->input, tuning->input_pole, x);
            const lanes heard = captured_emphasise(tuning, poles, x);
            highest = lanes_max(heard, highest);
            deepest = lanes_max(-heard, deepest);
            audio->group[g][n] = captured_amplify(tuning, poles, sidechain.gain, x);
        }
        const lanes size = lanes_largest(lanes_max(highest, deepest));
        captured_detect(tuning, &sidechain, size, lanes_above(size, lanes_largest(highest)));

        if (++unit->sample_in_step < samples_per_step) continue;
        unit->sample_in_step = 0;
        captured_step(tuning, &sidechain, unit->data.curve, 0, per_sample);
    }
    unit->sidechain = sidechain;
}

static effect_gain captured_gain(const void *state) {
    const captured *unit = state;
    return (effect_gain){
        .at_rest = unit->data.taps ? fabs(unit->tuning.post_gain[0]) : 1,
        .relative = fmin(unit->sidechain.gain[0], 1),
    };
}

static const effect_kind CAPTURED = {
    .name = "captured",
    .state_bytes = sizeof(captured),
    .start = captured_start,
    .tune = captured_tune,
    .process = captured_process,
    .gain = captured_gain,
};
