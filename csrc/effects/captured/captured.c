/* A compressor cloned from recordings. The loudest channel sets the gain of all. */
#include "effects/effect.h"
#include "filter.h"
#include "model.h"
#include "version_1.h"

/* As `engine_data` in analogfx/_models/capture/design.py writes it. */
typedef struct {
    double version, samples_per_step, taps;
    double coefficient[AFX_CAPTURE_COEFFICIENTS];
    double tail_decay[AFX_CAPTURE_TAILS], tail_weight[AFX_CAPTURE_TAILS];
    double tap[AFX_CAPTURE_MAX_TAPS];
    double curve[AFX_CAPTURE_CURVE_ENTRIES];
} captured_data;

typedef struct {
    captured_tuning tuning;
    captured_state state;
    float curve[AFX_CAPTURE_CURVE_ENTRIES];
    int left_of_step;
} captured_compressor;

typedef struct {
    captured_response response;
    captured_filter filter[MAX_GROUPS];
    bool is_v1;
    union {
        captured_compressor compressor;
        v1_compressor v1;
    };
} captured;

static bool captured_size(const effect_setup *setup, effect_size *size) {
    (void)size;
    const captured_data *data = setup->data;
    return setup->data_bytes == sizeof(captured_data) && data->samples_per_step <= LONGEST_STEP;
}

static void captured_start(void *state, const effect_setup *setup) {
    captured *unit = state;
    const captured_data *data = setup->data;
    unit->response.taps = (int)data->taps;
    memcpy(unit->response.tap, data->tap, sizeof data->tap);
    for (int k = 0; k < AFX_CAPTURE_TAILS; k++) {
        unit->response.tail_decay[k] = lanes_of(data->tail_decay[k]);
        unit->response.tail_weight[k] = lanes_of(data->tail_weight[k]);
    }
    unit->is_v1 = data->version == 1;
    if (unit->is_v1) {
        lanes coefficient[AFX_CAPTURE_COEFFICIENTS];
        for (int k = 0; k < AFX_CAPTURE_COEFFICIENTS; k++) {
            coefficient[k] = lanes_of(data->coefficient[k]);
        }
        memcpy(&unit->v1.tuning, coefficient, sizeof unit->v1.tuning);
        unit->v1.sidechain = v1_at_rest();
        return;
    }
    octet coefficient[AFX_CAPTURE_COEFFICIENTS];
    for (int k = 0; k < AFX_CAPTURE_COEFFICIENTS; k++) {
        coefficient[k] = octet_of((float)data->coefficient[k]);
    }
    memcpy(&unit->compressor.tuning, coefficient, sizeof coefficient);
    for (int k = 0; k < AFX_CAPTURE_CURVE_ENTRIES; k++) {
        unit->compressor.curve[k] = (float)data->curve[k];
    }
}

static void captured_compress(captured_compressor *unit, int step, const effect_audio *audio) {
    const bool wide = audio->groups > 1;
    for (int first = 0, samples; first < audio->samples; first += samples) {
        if (!unit->left_of_step) {
            unit->left_of_step = step;
            captured_step(&unit->tuning, &unit->state);
        }
        const int left = audio->samples - first;
        samples = left < unit->left_of_step ? left : unit->left_of_step;
        unit->left_of_step -= samples;

        lanes *low = audio->group[0] + first, *high = audio->group[wide] + first;
        octet channels[LONGEST_STEP];
        for (int n = 0; n < samples; n++) channels[n] = octet_join(low[n], high[n]);
        captured_run(&unit->tuning, &unit->state, unit->curve, 0, channels, samples);
        for (int n = 0; n < samples; n++) {
            if (wide) high[n] = octet_second(channels[n]);
            low[n] = octet_first(channels[n]);
        }
    }
}

static void captured_equalise(captured *unit, const effect_audio *audio) {
    for (int g = 0; g < audio->groups; g++) {
        for (int first = 0; first < audio->samples; first += CAPTURED_SPAN) {
            const int left = audio->samples - first;
            captured_filter_run(&unit->filter[g], &unit->response, audio->group[g] + first,
                                left < CAPTURED_SPAN ? left : CAPTURED_SPAN);
        }
    }
}

static void captured_process(void *state, const effect_audio *audio) {
    captured *unit = state;
    const captured_data *data = audio->setup->data;
    const int step = (int)data->samples_per_step;
    if (!unit->is_v1) {
        captured_compress(&unit->compressor, step, audio);
        captured_equalise(unit, audio);
        return;
    }
    captured_equalise(unit, audio);
    if (audio->groups == 1) {
        v1_run(&unit->v1, data->curve, step, audio, 1);
    } else {
        v1_run(&unit->v1, data->curve, step, audio, MAX_GROUPS);
    }
}

static effect_gain captured_gain(const void *state) {
    const captured *unit = state;
    if (unit->is_v1) {
        return (effect_gain){.at_rest = fabs(unit->v1.tuning.post_gain[0]),
                             .relative = fmin(unit->v1.sidechain.gain[0], 1)};
    }
    return (effect_gain){.at_rest = fabs(unit->compressor.tuning.post_gain[0]),
                         .relative = exp2(fmin(unit->compressor.state.gain_octaves[0], 0))};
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
