/* Two effects for test_own_latency.py, which their data sizes. `lag` makes its input late, and
 * `echo` also repeats it once, at half the level. Knob k, from 1, adds k / 1000 to the gain. */
#include "effects/effect.h"

typedef struct {
    double latency_frames, echo_frames, knobs, gain;
} lag_data;

typedef struct {
    double gain;
    int at;
    lanes line[];
} lag;

long lag_samples; /* that every copy has processed */

static int lag_length(const effect_setup *setup) {
    const lag_data *data = setup->data;
    return (int)(data->latency_frames + data->echo_frames) * setup->oversample + 1;
}

static bool lag_size(const effect_setup *setup, effect_size *size) {
    const lag_data *data = setup->data;
    if (setup->data_bytes != sizeof *data || (size_t)data % 64 || setup->channels > LANES)
        return false;
    *size = (effect_size){sizeof(lag) + lag_length(setup) * sizeof(lanes),
                          (int)data->latency_frames, (int)data->knobs};
    return true;
}

static void lag_tune(void *state, const effect_setup *setup, const double control[], int samples) {
    (void)samples;
    lag *self = state;
    self->gain = 1;
    for (int k = 0; k < ((const lag_data *)setup->data)->knobs; k++)
        self->gain += control[FIRST_OWN_CONTROL + k] * (k + 1) / 1000;
}

static void lag_process(void *state, const effect_audio *audio) {
    lag *self = state;
    const lag_data *data = audio->setup->data;
    const int length = lag_length(audio->setup), echo = (int)data->echo_frames;
    for (lanes *x = audio->group[0], *end = x + audio->samples; x < end; x++) {
        self->line[self->at] = *x;
        self->at = (self->at + 1) % length;
        *x = self->line[(self->at + echo) % length] + (echo ? 0.5 : 0) * self->line[self->at];
        *x *= self->gain * data->gain;
    }
    lag_samples += audio->samples;
}

static double echo_tail_s(const void *state, const effect_setup *setup, const double control[]) {
    (void)state, (void)control;
    return ((const lag_data *)setup->data)->echo_frames / setup->rate_hz;
}

const effect_kind TARGETED(lag) = {
    .name = "lag", .size = lag_size, .tune = lag_tune, .process = lag_process};

const effect_kind TARGETED(echo) = {.name = "echo",
                                    .size = lag_size,
                                    .tune = lag_tune,
                                    .process = lag_process,
                                    .tail_s = echo_tail_s};
