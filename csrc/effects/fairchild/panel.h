/* A whole Fairchild 670's state, and how its knobs and switches set it. */
#ifndef AFX_FAIRCHILD_PANEL_H
#define AFX_FAIRCHILD_PANEL_H

#include "amplifier.h"
#include "dsp/countdown.h"
#include "dsp/gain_meter.h"
#include "effects/effect.h"
#include "effects/parts/push_pull.h"
#include "resting.h"
#include "sidechain.h"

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

/* A mono unit that an edit has made stereo holds both channels down as it held the one. */
static void fairchild_change_channels(fairchild *unit, int channels) {
    unit->channels = channels;
    for (int k = 0; k < TIMING_STATES; k++) {
        lanes *timing = &unit->group[0].sidechain.timing[k];
        (*timing)[1] = (*timing)[0];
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

static void fairchild_tune(void *state, const effect_setup *setup, const double control[],
                           int ramp_samples) {
    fairchild *unit = state;
    unit->ramping = ramp_samples > 0;
    if (unit->channels != setup->channels) fairchild_change_channels(unit, setup->channels);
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

#endif
