/* Fairchild 670 limiter, as in tests/spice/netlists/fairchild.cir: pairs of channels, each an
 * amplifier with a sidechain that listens to its output. */
#include "../dsp/gain_meter.h"
#include "effect.h"
#include "fairchild_amplifier.h"
#include "fairchild_sidechain.h"
#include "push_pull.h"

enum {
    FAIRCHILD_THRESHOLD = FIRST_OWN_CONTROL,
    FAIRCHILD_DC_THRESHOLD,
    FAIRCHILD_TIME_CONSTANT,
    FAIRCHILD_TUBES,
    FAIRCHILD_MODE,
    FAIRCHILD_HIGHPASS_HZ,
    FAIRCHILD_SECOND_INPUT_DB,
    FAIRCHILD_SECOND_THRESHOLD,
    FAIRCHILD_SECOND_DC_THRESHOLD,
    FAIRCHILD_SECOND_TIME_CONSTANT,
};

typedef enum { LINKED, LEFT_RIGHT, MID_SIDE } fairchild_mode;

#define FAIRCHILD_METER_MIN_RATE_HZ 44100

typedef struct {
    amplifier_state amplifier;
    sidechain_state sidechain;
    resting_amplifier_state resting;
    gain_meter meter;
    lanes link_weight; /* each lane's share in the mean of all channels' currents */
    /* The lanes from the pair's two channels, and each channel from the lanes. */
    lanes from_left, from_right, to_own, to_other;
} fairchild_pair;

typedef struct {
    amplifier_parts amplifier;
    sidechain_parts sidechain;
    resting_amplifier_parts resting;
    sidechain_knobs knobs;
    ramp input_gain;
    fairchild_pair pair[MAX_PAIRS];
    double rate_hz, relative_gain;
    int channels, pairs;
    bool linked;
    int samples_per_reading, samples_to_reading, readings_per_hop, readings_to_hop;
} fairchild;

static void fairchild_start(void *state, const effect_setup *setup) {
    fairchild *unit = state;
    unit->rate_hz = setup->rate_hz;
    unit->channels = setup->channels;
    unit->pairs = (setup->channels + 1) / 2;
    unit->relative_gain = 1;
    unit->samples_per_reading = (int)fmax(setup->rate_hz / FAIRCHILD_METER_MIN_RATE_HZ, 1);
    unit->readings_per_hop = (int)(GAIN_METER_HOP_S * setup->rate_hz / unit->samples_per_reading);
    unit->samples_to_reading = unit->samples_per_reading;
    unit->readings_to_hop = unit->readings_per_hop;
}

/* A channel with no partner has no side, so it passes as it is. */
static void fairchild_route(fairchild *unit, int p, fairchild_mode mode) {
    fairchild_pair *pair = &unit->pair[p];
    const bool complete = 2 * p + 1 < unit->channels, matrixed = complete && mode == MID_SIDE;
    const double direct = matrixed ? sqrt(0.5) : 1, cross = matrixed ? sqrt(0.5) : 0;
    const double second_direct = matrixed ? -direct : direct;
    const lanes volts = FULL_SCALE_V * PUSH_PULL;
    const lanes per_volt = 1 / (FULL_SCALE_V * unit->amplifier.rest_gain);
    pair->from_left = volts * lanes_of_pair(direct, cross);
    pair->from_right = volts * lanes_of_pair(cross, second_direct);
    pair->to_own = per_volt * lanes_of_pair(direct, second_direct);
    pair->to_other = lanes_swap_halves(per_volt) * cross;
    pair->link_weight = lanes_of_pair(1, complete) / (2.0 * unit->channels);
}

/* Linking joins the channels' capacitors, which then share their charge. */
static void fairchild_join_capacitors(fairchild *unit) {
    for (int k = 0; k < TIMING_STATES; k++) {
        lanes mean_v = lanes_of(0);
        for (int p = 0; p < unit->pairs; p++) {
            mean_v += unit->pair[p].link_weight * unit->pair[p].sidechain.timing[k];
        }
        for (int p = 0; p < unit->pairs; p++) unit->pair[p].sidechain.timing[k] = lanes_sum(mean_v);
    }
}

static void fairchild_set_switches(fairchild *unit, const double control[]) {
    const fairchild_mode mode = (fairchild_mode)control[FAIRCHILD_MODE];
    const bool was_linked = unit->linked, is_new = unit->amplifier.tubes == 0;
    unit->linked = mode == LINKED;
    const int first = (int)control[FAIRCHILD_TIME_CONSTANT];
    const int second = unit->linked ? first : (int)control[FAIRCHILD_SECOND_TIME_CONSTANT];
    sidechain_build(&unit->sidechain, unit->rate_hz, first, second);
    amplifier_build(&unit->amplifier, unit->rate_hz, control[FAIRCHILD_TUBES],
                    unit->sidechain.rest_v);
    resting_amplifier_build(&unit->resting, &unit->amplifier,
                            unit->rate_hz / unit->samples_per_reading);
    for (int p = 0; p < unit->pairs; p++) {
        fairchild_route(unit, p, mode);
        if (is_new) unit->pair[p].amplifier.tangent = unit->amplifier.rest_tangent;
    }
    if (unit->linked && !was_linked) fairchild_join_capacitors(unit);
}

static void fairchild_tune(void *state, const double control[], int ramp_samples) {
    fairchild *unit = state;
    if (ramp_samples == 0) fairchild_set_switches(unit, control);

    const lanes ac =
        lanes_of_pair(control[FAIRCHILD_THRESHOLD], control[FAIRCHILD_SECOND_THRESHOLD]) / 10;
    const lanes dc =
        lanes_of_pair(control[FAIRCHILD_DC_THRESHOLD], control[FAIRCHILD_SECOND_DC_THRESHOLD]) / 10;
    const double pole = tan(PI * control[FAIRCHILD_HIGHPASS_HZ] / unit->rate_hz);
    const double second_gain = from_db(control[FAIRCHILD_SECOND_INPUT_DB] - control[INPUT_DB]);
    ramp_lanes_to(&unit->knobs.ac_ratio, ac * ac / 2, ramp_samples);
    ramp_lanes_to(&unit->knobs.dc_bias_v, 12.2 * (dc + 0.1), ramp_samples);
    ramp_to(&unit->knobs.highpass_share, pole / (1 + pole), ramp_samples);
    ramp_lanes_to(&unit->input_gain, lanes_of_pair(1, second_gain), ramp_samples);
}

static void fairchild_read_meter(fairchild *unit) {
    const amplifier_parts *parts = &unit->amplifier;
    const lanes rest = pair_transconductance(&parts->rest_tangent, parts->load.anode_ohms);
    const double pilot_energy = 0.02 * 0.02 * unit->readings_per_hop;
    gain_meter_sums window[MAX_PAIRS];
    for (int p = 0; p < unit->pairs; p++) {
        fairchild_pair *pair = &unit->pair[p];
        const lanes now = pair_transconductance(&pair->amplifier.tangent, parts->load.anode_ohms);
        window[p] = gain_meter_close(&pair->meter, now / rest, pilot_energy);
    }
    unit->relative_gain = unit->linked ? gain_meter_pooled(window, unit->pairs)
                                       : gain_meter_lowest(window, unit->pairs);
}

/* `pairs` is a constant at each call, so that the loops over them unroll and overlap. */
INLINE void fairchild_run(fairchild *restrict unit, const effect_audio *audio, int pairs) {
    for (int n = 0; n < audio->samples; n++) {
        const lanes input_gain = ramp_next(&unit->input_gain);
        ramp_next(&unit->knobs.ac_ratio);
        ramp_next(&unit->knobs.dc_bias_v);
        ramp_next(&unit->knobs.highpass_share);
        lanes signal_v[MAX_PAIRS], control_v[MAX_PAIRS], out_v[MAX_PAIRS], change_a[MAX_PAIRS];

        UNROLL for (int p = 0; p < pairs; p++) {
            fairchild_pair *pair = &unit->pair[p];
            double *frame = effect_pair(audio, p, n);
            const lanes in_v =
                input_gain * (pair->from_left * frame[0] + pair->from_right * frame[1]);
            signal_v[p] =
                wdf_step(&unit->amplifier.input, TRANSFORMER_STATES, pair->amplifier.input, in_v);
            control_v[p] = sidechain_control_v(&unit->sidechain, &pair->sidechain);
            out_v[p] =
                amplifier_step(&unit->amplifier, &pair->amplifier, signal_v[p], control_v[p]);
            const lanes out =
                pair->to_own * out_v[p] + pair->to_other * lanes_swap_halves(out_v[p]);
            frame[0] = out[0];
            frame[1] = out[2];
        }

        lanes mean_a = lanes_of(0);
        UNROLL for (int p = 0; p < pairs; p++) {
            fairchild_pair *pair = &unit->pair[p];
            change_a[p] = sidechain_current(&unit->sidechain, &unit->knobs, &pair->sidechain,
                                            out_v[p], control_v[p]);
            mean_a += pair->link_weight * change_a[p];
        }
        mean_a = lanes_sum(mean_a);
        UNROLL for (int p = 0; p < pairs; p++) {
            sidechain_charge(&unit->sidechain, &unit->pair[p].sidechain,
                             unit->linked ? mean_a : change_a[p]);
        }

        if (--unit->samples_to_reading > 0) continue;
        unit->samples_to_reading = unit->samples_per_reading;
        UNROLL for (int p = 0; p < pairs; p++) {
            fairchild_pair *pair = &unit->pair[p];
            gain_meter_add(&pair->meter.open, out_v[p],
                           resting_amplifier_step(&unit->resting, &pair->resting, signal_v[p]));
        }
        if (--unit->readings_to_hop > 0) continue;
        unit->readings_to_hop = unit->readings_per_hop;
        fairchild_read_meter(unit);
    }
}

static void fairchild_process(void *state, const effect_audio *audio) {
    fairchild *unit = state;
    switch (unit->pairs) {
    case 1: fairchild_run(unit, audio, 1); break;
    case 2: fairchild_run(unit, audio, 2); break;
    case 3: fairchild_run(unit, audio, 3); break;
    default: fairchild_run(unit, audio, MAX_PAIRS);
    }
}

static effect_gain fairchild_gain(const void *state) {
    return (effect_gain){.at_rest = 1, .relative = ((const fairchild *)state)->relative_gain};
}

static const effect_kind FAIRCHILD = {
    .name = "fairchild",
    .controls =
        {
            [FAIRCHILD_THRESHOLD] = {"threshold", KNOB},
            [FAIRCHILD_DC_THRESHOLD] = {"dc_threshold", KNOB},
            [FAIRCHILD_TIME_CONSTANT] = {"time_constant", SWITCH},
            [FAIRCHILD_TUBES] = {"tubes", SWITCH},
            [FAIRCHILD_MODE] = {"mode", SWITCH},
            [FAIRCHILD_HIGHPASS_HZ] = {"sidechain_highpass_hz", KNOB},
            [FAIRCHILD_SECOND_INPUT_DB] = {"second.input_db", KNOB},
            [FAIRCHILD_SECOND_THRESHOLD] = {"second.threshold", KNOB},
            [FAIRCHILD_SECOND_DC_THRESHOLD] = {"second.dc_threshold", KNOB},
            [FAIRCHILD_SECOND_TIME_CONSTANT] = {"second.time_constant", SWITCH},
        },
    .state_bytes = sizeof(fairchild),
    .start = fairchild_start,
    .tune = fairchild_tune,
    .process = fairchild_process,
    .gain = fairchild_gain,
};
