/* A noise gate with hysteresis and hold. It starts closed. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "effects/effect.h"

enum {
    GATE_THRESHOLD_DB = FIRST_OWN_CONTROL,
    GATE_HYSTERESIS_DB,
    GATE_ATTACK_MS,
    GATE_HOLD_MS,
    GATE_RELEASE_MS,
    GATE_RANGE_DB,
};

/* The level is the peak over this long, so that a 25 Hz wave does not count as gaps. */
#define GATE_PEAK_WINDOW_MS 20

typedef struct {
    ramp closed_gain;
    double opens_above, stays_above, opening_step, closing_step;
    int hold_samples, samples_to_close;
    double opening; /* 0 closed, 1 open */
    double gain;
} gate;

static double gate_gain_at(double opening, double closed_gain) {
    double eased = opening * opening * (3 - 2 * opening);
    return 1 - (1 - closed_gain) * (1 - eased);
}

static void gate_tune(void *state, const effect_setup *setup, const double control[],
                      int ramp_samples) {
    gate *self = state;
    const double samples_per_ms = setup->rate_hz / 1000;
    self->opens_above = from_db(control[GATE_THRESHOLD_DB]);
    self->stays_above = from_db(control[GATE_THRESHOLD_DB] - control[GATE_HYSTERESIS_DB]);
    self->opening_step = 1 / (control[GATE_ATTACK_MS] * samples_per_ms);
    self->closing_step = 1 / (control[GATE_RELEASE_MS] * samples_per_ms);
    self->hold_samples = (int)((control[GATE_HOLD_MS] + GATE_PEAK_WINDOW_MS) * samples_per_ms);
    ramp_to(&self->closed_gain, from_db(-control[GATE_RANGE_DB]), ramp_samples);
    self->gain = gate_gain_at(self->opening, self->closed_gain.value[0]);
}

static void gate_process(void *state, const effect_audio *audio) {
    gate self = *(gate *)state;
    for (int n = 0; n < audio->samples; n++) {
        lanes level = lanes_of(0);
        for (int g = 0; g < audio->groups; g++) {
            level = lanes_max(lanes_abs(audio->group[g][n]), level);
        }
        const double threshold = self.samples_to_close ? self.stays_above : self.opens_above;
        self.samples_to_close = lanes_any(lanes_above(level, lanes_of(threshold)))
                                    ? self.hold_samples
                                    : self.samples_to_close - (self.samples_to_close > 0);
        self.opening += self.samples_to_close ? self.opening_step : -self.closing_step;
        self.opening = self.opening > 1 ? 1 : self.opening < 0 ? 0 : self.opening;
        self.gain = gate_gain_at(self.opening, ramp_next(&self.closed_gain)[0]);
        for (int g = 0; g < audio->groups; g++) audio->group[g][n] *= self.gain;
    }
    *(gate *)state = self;
}

static effect_gain gate_gain(const void *state) {
    return (effect_gain){.at_rest = 1, .relative = ((const gate *)state)->gain};
}

const effect_kind TARGETED(gate) = {
    .name = "gate",
    .controls =
        {
            [GATE_THRESHOLD_DB] = {"threshold_db", KNOB},
            [GATE_HYSTERESIS_DB] = {"hysteresis_db", KNOB},
            [GATE_ATTACK_MS] = {"attack_ms", KNOB},
            [GATE_HOLD_MS] = {"hold_ms", KNOB},
            [GATE_RELEASE_MS] = {"release_ms", KNOB},
            [GATE_RANGE_DB] = {"range_db", KNOB},
        },
    .state_bytes = sizeof(gate),
    .recall_s = 0.25,
    .tune = gate_tune,
    .process = gate_process,
    .gain = gate_gain,
};
