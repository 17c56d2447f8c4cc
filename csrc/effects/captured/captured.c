/* A compressor cloned from recordings. The loudest channel sets the gain of all. */
#include <string.h>

#include "effects/effect.h"
#include "model.h"

enum { CAPTURED_SPAN = 32, CAPTURED_ABREAST = 8 }; /* samples, for the filter */

/* As `engine_data` in analogfx/_models/capture/design.py writes it. */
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
    lanes history[AFX_CAPTURE_MAX_TAPS + CAPTURED_SPAN], sum[CAPTURED_SPAN];
} captured_filter;

typedef struct {
    captured_tuning tuning;
    captured_sidechain sidechain;
    captured_poles poles[MAX_GROUPS];
    captured_filter filter[MAX_GROUPS];
    lanes tail_decay[AFX_CAPTURE_TAILS], tail_weight[AFX_CAPTURE_TAILS];
    int sample_in_step;
} captured;

static bool captured_size(const effect_setup *setup, effect_size *size) {
    (void)size;
    return setup->data_bytes == sizeof(captured_data);
}

static void captured_start(void *state, const effect_setup *setup) {
    captured *unit = state;
    const captured_data *data = setup->data;
    unit->sidechain = captured_at_rest();
    lanes coefficient[AFX_CAPTURE_COEFFICIENTS];
    for (int k = 0; k < AFX_CAPTURE_COEFFICIENTS; k++) {
        coefficient[k] = lanes_of(data->coefficient[k]);
    }
    memcpy(&unit->tuning, coefficient, sizeof coefficient);
    for (int k = 0; k < AFX_CAPTURE_TAILS; k++) {
        unit->tail_decay[k] = lanes_of(data->tail_decay[k]);
        unit->tail_weight[k] = lanes_of(data->tail_weight[k]);
    }
}

/* Up to CAPTURED_SPAN samples, in place. A sample's sum has one order, wherever in a call it is. */
static void captured_filter_run(captured_filter *filter, const captured *unit,
                                const captured_data *data, lanes *audio, int samples) {
    const int taps = (int)data->taps;
    lanes *now = filter->history + taps, tail[AFX_CAPTURE_TAILS];
    UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) tail[k] = filter->tail[k];
    for (int n = 0; n < samples; n++) {
        const lanes x = now[n] = audio[n];
        lanes sum = lanes_of(0);
        UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) {
            tail[k] = unit->tail_decay[k] * tail[k] + x;
            sum += unit->tail_weight[k] * tail[k];
        }
        filter->sum[n] = sum;
    }
    UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) filter->tail[k] = tail[k];

    for (int first = 0; first < samples; first += CAPTURED_ABREAST) {
        lanes sum[CAPTURED_ABREAST];
        UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) sum[n] = filter->sum[first + n];
        for (int k = 0; k < taps; k++) {
            const lanes *past = now + first - k, tap = lanes_of(data->tap[k]);
            UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) sum[n] += tap * past[n];
        }
        UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) {
            if (first + n < samples) audio[first + n] = sum[n];
        }
    }
    memmove(filter->history, filter->history + samples, taps * sizeof(lanes));
}

/* All but the filter. Call with the count of groups as a constant. */
INLINE void captured_run(captured *unit, const effect_audio *audio, int groups) {
    const captured_tuning *tuning = &unit->tuning;
    const captured_data *data = audio->setup->data;
    const int samples_per_step = (int)data->samples_per_step;
    const double per_sample = 1.0 / samples_per_step;
    captured_sidechain sidechain = unit->sidechain;
    captured_poles all_poles[MAX_GROUPS] = {unit->poles[0], unit->poles[1]};
    lanes *const group[MAX_GROUPS] = {audio->group[0], audio->group[groups - 1]};

    for (int n = 0; n < audio->samples; n++) {
        lanes highest = lanes_of(0), deepest = lanes_of(0);
        UNROLL for (int g = 0; g < groups; g++) {
            captured_poles *poles = &all_poles[g];
            const lanes x = captured_highpass(&poles->input, tuning->input_pole, group[g][n]);
            const lanes heard = captured_emphasise(tuning, poles, x);
            highest = lanes_max(heard, highest);
            deepest = lanes_max(-heard, deepest);
            group[g][n] = captured_amplify(tuning, poles, sidechain.gain, x);
        }
        const lanes size = lanes_largest(lanes_max(highest, deepest));
        captured_detect(tuning, &sidechain, size, lanes_above(size, lanes_largest(highest)));

        if (++unit->sample_in_step < samples_per_step) continue;
        unit->sample_in_step = 0;
        captured_step(tuning, &sidechain, data->curve, 0, per_sample);
    }
    unit->sidechain = sidechain;
    UNROLL for (int g = 0; g < groups; g++) unit->poles[g] = all_poles[g];
}

static void captured_process(void *state, const effect_audio *audio) {
    captured *unit = state;
    for (int g = 0; g < audio->groups; g++) {
        for (int first = 0; first < audio->samples; first += CAPTURED_SPAN) {
            const int left = audio->samples - first;
            captured_filter_run(&unit->filter[g], unit, audio->setup->data, audio->group[g] + first,
                                left < CAPTURED_SPAN ? left : CAPTURED_SPAN);
        }
    }
    audio->groups == 1 ? captured_run(unit, audio, 1) : captured_run(unit, audio, MAX_GROUPS);
}

static effect_gain captured_gain(const void *state) {
    const captured *unit = state;
    return (effect_gain){
        .at_rest = fabs(unit->tuning.post_gain[0]),
        .relative = fmin(unit->sidechain.gain[0], 1),
    };
}

const effect_kind TARGETED(captured) = {
    .name = "captured",
    .state_bytes = sizeof(captured),
    .recall_s = 0.25,
    .size = captured_size,
    .start = captured_start,
    .process = captured_process,
    .gain = captured_gain,
};
