/* Fairchild 670 limiter, as in tests/spice/netlists/fairchild.cir: pairs of channels, each an
 * amplifier with a sidechain that listens to its output. */
#include "../dsp/countdown.h"
#include "../dsp/gain_meter.h"
#include "effect.h"
#include "fairchild_amplifier.h"
#include "fairchild_resting.h"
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

/* Two channels' amplifiers. */
typedef struct {
    amplifier_state amplifier;
    pair_tangents tangents;
    pair_drive last; /* the tubes' voltages at the last odd sample */
} fairchild_pair;

/* All else, with a channel in each lane. */
typedef struct {
    lanes direct, cross; /* the mid-side matrix, which is its own inverse */
    lanes link_weight;   /* each lane's share in the mean of all channels */
    lanes input[TRANSFORMER_STATES];
    sidechain_state sidechain;
    resting_amplifier_state resting;
    gain_meter meter;
} fairchild_group;

typedef struct {
    amplifier_parts amplifier;
    sidechain_parts sidechain;
    resting_amplifier_parts resting;
    sidechain_knobs knobs;
    ramp input_v; /* for a sample of 1 */
    fairchild_group group[MAX_GROUPS];
    fairchild_pair pair[MAX_PAIRS];
    double rate_hz, relative_gain;
    int channels, pairs, groups;
    int parity; /* of the coming sample */
    bool linked, ramping;
    countdown reading, review, hop; /* a reading counts samples, and the others count readings */
} fairchild;

static void fairchild_start(void *state, const effect_setup *setup) {
    fairchild *unit = state;
    unit->rate_hz = setup->rate_hz;
    unit->channels = setup->channels;
    unit->pairs = (setup->channels + 1) / 2;
    unit->groups = (unit->pairs + 1) / 2;
    unit->relative_gain = 1;
    unit->reading = countdown_of(setup->rate_hz / FAIRCHILD_METER_MIN_RATE_HZ);
    unit->review = countdown_of(SIDECHAIN_REVIEW_S * setup->rate_hz / unit->reading.period);
    unit->hop = countdown_of(GAIN_METER_HOP_S * setup->rate_hz / unit->reading.period);
}

/* A channel with no partner has no side, so it passes as it is. */
static void fairchild_route(fairchild *unit, int p, fairchild_mode mode) {
    fairchild_group *group = &unit->group[p / 2];
    const int left = 2 * (p % 2), right = left + 1;
    const bool complete = 2 * p + 1 < unit->channels, matrixed = complete && mode == MID_SIDE;
    group->direct[left] = matrixed ? sqrt(0.5) : 1;
    group->direct[right] = matrixed ? -sqrt(0.5) : 1;
    group->cross[left] = group->cross[right] = matrixed ? sqrt(0.5) : 0;
    group->link_weight[left] = 1.0 / unit->channels;
    group->link_weight[right] = complete ? 1.0 / unit->channels : 0;
}

/* Linking joins the channels' capacitors, which then share their charge. */
static void fairchild_join_capacitors(fairchild *unit) {
    for (int k = 0; k < TIMING_STATES; k++) {
        lanes mean_v = lanes_of(0);
        for (int g = 0; g < unit->groups; g++) {
            mean_v += unit->group[g].link_weight * unit->group[g].sidechain.timing[k];
        }
        for (int g = 0; g < unit->groups; g++)
            unit->group[g].sidechain.timing[k] = lanes_sum(mean_v);
    }
}

static void fairchild_set_switches(fairchild *unit, const double control[]) {
    const fairchild_mode mode = (fairchild_mode)control[FAIRCHILD_MODE];
    const bool was_linked = unit->linked, is_new = unit->amplifier.rest_gain[0] == 0;
    unit->linked = mode == LINKED;
    const int first = (int)control[FAIRCHILD_TIME_CONSTANT];
    const int second = unit->linked ? first : (int)control[FAIRCHILD_SECOND_TIME_CONSTANT];
    sidechain_build(&unit->sidechain, unit->rate_hz, first, second);
    amplifier_build(&unit->amplifier, unit->rate_hz, control[FAIRCHILD_TUBES],
                    lanes_of_pair(unit->sidechain.rest_v[0], unit->sidechain.rest_v[1]));
    resting_amplifier_build(&unit->resting, &unit->amplifier, unit->rate_hz / unit->reading.period);
    for (int p = 0; p < unit->pairs; p++) fairchild_route(unit, p, mode);
    for (int p = 0; p < MAX_PAIRS && is_new; p++) {
        unit->pair[p].tangents = unit->amplifier.rest_tangents;
        unit->pair[p].last = unit->amplifier.rest;
    }
    if (unit->linked && !was_linked) fairchild_join_capacitors(unit);
}

static void fairchild_tune(void *state, const double control[], int ramp_samples) {
    fairchild *unit = state;
    unit->ramping = ramp_samples > 0;
    if (!unit->ramping) fairchild_set_switches(unit, control);

    const lanes ac =
        first_and_second(control[FAIRCHILD_THRESHOLD], control[FAIRCHILD_SECOND_THRESHOLD]) / 10;
    const lanes dc =
        first_and_second(control[FAIRCHILD_DC_THRESHOLD], control[FAIRCHILD_SECOND_DC_THRESHOLD]) /
        10;
    const double pole = tan(PI * control[FAIRCHILD_HIGHPASS_HZ] / unit->rate_hz);
    const double second_gain = from_db(control[FAIRCHILD_SECOND_INPUT_DB] - control[INPUT_DB]);
    ramp_lanes_to(&unit->knobs.ac_ratio, ac * ac / 2, ramp_samples);
    ramp_lanes_to(&unit->knobs.dc_bias_v, 12.2 * (dc + 0.1), ramp_samples);
    ramp_to(&unit->knobs.highpass_share, pole / (1 + pole), ramp_samples);
    ramp_lanes_to(&unit->input_v, FULL_SCALE_V * first_and_second(1, second_gain), ramp_samples);
}

static void fairchild_read_meter(fairchild *unit) {
    const amplifier_parts *parts = &unit->amplifier;
    const lanes rest = pair_transconductance(&parts->tubes, &parts->rest_tangents);
    const double pilot_energy = 0.02 * 0.02 * unit->hop.period;
    lanes gain[MAX_PAIRS];
    for (int p = 0; p < MAX_PAIRS; p++) {
        const pair_tangents *tangents = &unit->pair[p < unit->pairs ? p : 0].tangents;
        gain[p] = pair_transconductance(&parts->tubes, tangents) / rest;
    }
    gain_meter_sums window[MAX_GROUPS];
    for (int g = 0; g < unit->groups; g++) {
        const lanes small_signal_gain = channels_of(gain[2 * g], gain[2 * g + 1]);
        window[g] = gain_meter_close(&unit->group[g].meter, small_signal_gain, pilot_energy);
    }
    unit->relative_gain = unit->linked ? gain_meter_pooled(window, unit->groups)
                                       : gain_meter_lowest(window, unit->groups);
}

/* From samples to volts at the grids. Nothing feeds back into this, so it runs ahead. */
static void fairchild_take_in(fairchild *restrict unit, const effect_audio *audio) {
    ramp input_v = unit->input_v;
    for (int g = 0; g < audio->groups; g++) {
        fairchild_group *group = &unit->group[g];
        lanes input[TRANSFORMER_STATES];
        UNROLL for (int k = 0; k < TRANSFORMER_STATES; k++) input[k] = group->input[k];
        input_v = unit->input_v;
        for (lanes *x = audio->group[g], *end = x + audio->samples; x < end; x++) {
            const lanes matrixed = group->direct * *x + group->cross * lanes_swap(*x);
            *x = wdf_recur(&unit->amplifier.input, TRANSFORMER_STATES, input,
                           ramp_next(&input_v) * matrixed);
        }
        UNROLL for (int k = 0; k < TRANSFORMER_STATES; k++) group->input[k] = input[k];
    }
    unit->input_v = input_v;
}

/* From volts back to samples, at unity gain for a quiet signal. */
static void fairchild_give_out(const fairchild *unit, const effect_audio *audio) {
    const lanes gain = unit->amplifier.rest_gain;
    const lanes per_volt = 1 / (FULL_SCALE_V * channels_of(gain, gain));
    for (int g = 0; g < audio->groups; g++) {
        const lanes direct = unit->group[g].direct * per_volt;
        const lanes cross = unit->group[g].cross * lanes_swap(per_volt);
        for (lanes *x = audio->group[g], *end = x + audio->samples; x < end; x++) {
            *x = direct * *x + cross * lanes_swap(*x);
        }
    }
}

/* The tubes' currents at one sample, less those at rest. */
INLINE void fairchild_solve(fairchild *restrict unit, const effect_audio *audio, int n, int pairs,
                            lanes tubes_a[]) {
    const pair_parts *tubes = &unit->amplifier.tubes;
    fairchild_pair *pair = unit->pair;
    pair_drive drive[MAX_PAIRS];
    UNROLL EACH_PAIR(p) {
        const lanes control_v = pair_of_channels(&unit->group[p / 2].sidechain.control_v, p);
        drive[p] = amplifier_drive(&unit->amplifier, &pair[p].amplifier,
                                   push_pull_read(audio, p, n), control_v);
    }
    if (unit->parity == EVEN) {
        UNROLL EACH_PAIR(p) pair_guess(tubes, &pair[p].tangents, pair[p].last, drive[p]);
        UNROLL EACH_PAIR(p) pair_linearise(tubes, &pair[p].tangents);
        UNROLL EACH_PAIR(p) pair_invert(tubes, &pair[p].tangents);
        UNROLL EACH_PAIR(p) tubes_a[p] = pair_current(tubes, &pair[p].tangents, EVEN, &drive[p]);
    } else {
        UNROLL EACH_PAIR(p) {
            tubes_a[p] = pair_current(tubes, &pair[p].tangents, ODD, &drive[p]);
            pair[p].last = pair_loaded(tubes, drive[p], tubes_a[p]);
        }
    }
    unit->parity ^= 1;
}

static void fairchild_rectify(fairchild *unit, const lanes size_v[]) {
    fairchild_group *group = unit->group;
    lanes bridge_a[MAX_GROUPS], mean_a = lanes_of(0);
    for (int g = 0; g < unit->groups; g++) {
        bridge_a[g] =
            sidechain_current(&unit->sidechain, &unit->knobs, &group[g].sidechain, size_v[g]);
        mean_a += group[g].link_weight * bridge_a[g];
    }
    mean_a = lanes_sum(mean_a);
    for (int g = 0; g < unit->groups; g++) {
        sidechain_charge(&unit->sidechain, &group[g].sidechain,
                         unit->linked ? mean_a : bridge_a[g]);
    }
}

/* What need not be done at every sample. */
INLINE void fairchild_take_reading(fairchild *restrict unit, const effect_audio *audio, int n,
                                   int pairs, const lanes out_v[]) {
    fairchild_group *group = unit->group;
    UNROLL EACH_GROUP(g) {
        gain_meter_add(
            &group[g].meter.open, out_v[g],
            resting_amplifier_step(&unit->resting, &group[g].resting, audio->group[g][n]));
    }
    UNROLL EACH_PAIR(p) newton_repay(&unit->pair[p].tangents.budget, unit->reading.period);
    if (UNLIKELY(countdown_ends(&unit->review))) {
        UNROLL EACH_GROUP(g) sidechain_review(&unit->sidechain, &unit->knobs, &group[g].sidechain);
    }
    if (UNLIKELY(countdown_ends(&unit->hop))) fairchild_read_meter(unit);
}

INLINE void fairchild_sample(fairchild *restrict unit, const effect_audio *audio, int n,
                             int pairs) {
    fairchild_group *group = unit->group;
    lanes tubes_a[MAX_PAIRS], pair_v[MAX_PAIRS] = {{0}};
    fairchild_solve(unit, audio, n, pairs, tubes_a);
    UNROLL EACH_PAIR(p) pair_v[p] =
        amplifier_conduct(&unit->amplifier, &unit->pair[p].amplifier, tubes_a[p]);

    lanes out_v[MAX_GROUPS], size_v[MAX_GROUPS];
    lane_bits conducts = {0};
    UNROLL EACH_GROUP(g) {
        out_v[g] = channels_of(pair_v[2 * g], pair_v[2 * g + 1]);
        size_v[g] = sidechain_listen(&unit->sidechain, &unit->knobs, &group[g].sidechain, out_v[g]);
        conducts |= sidechain_conducts(&group[g].sidechain, size_v[g]);
    }
    /* A bridge conducts only on peaks. Between them, the next sample need not wait for it. */
    if (UNLIKELY(lanes_any(conducts))) {
        fairchild_rectify(unit, size_v);
    } else {
        UNROLL EACH_GROUP(g)
            sidechain_charge(&unit->sidechain, &group[g].sidechain, group[g].sidechain.leak_a);
    }
    if (countdown_ends(&unit->reading)) fairchild_take_reading(unit, audio, n, pairs, out_v);
    UNROLL EACH_GROUP(g) audio->group[g][n] = out_v[g];
}

INLINE void fairchild_run(fairchild *restrict unit, const effect_audio audio, int pairs) {
    for (int n = 0; n < audio.samples; n++) {
        if (UNLIKELY(unit->ramping)) {
            ramp_next(&unit->knobs.ac_ratio);
            ramp_next(&unit->knobs.dc_bias_v);
            ramp_next(&unit->knobs.highpass_share);
        }
        fairchild_sample(unit, &audio, n, pairs);
    }
}

/* The count of pairs is a constant at each call, so that the loops over them unroll. */
static void fairchild_process(void *state, const effect_audio *audio) {
    fairchild *unit = state;
    fairchild_take_in(unit, audio);
    switch (unit->pairs) {
    case 1: fairchild_run(unit, *audio, 1); break;
    case 2: fairchild_run(unit, *audio, 2); break;
    default: fairchild_run(unit, *audio, MAX_PAIRS);
    }
    fairchild_give_out(unit, audio);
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
