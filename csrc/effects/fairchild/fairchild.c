/* Fairchild 670 limiter, as in tests/spice/netlists/fairchild.cir: pairs of channels, each an
 * amplifier with a sidechain that listens to its output. */
#include "panel.h"

static void fairchild_read_meter(fairchild *unit) {
    const amplifier_parts *parts = &unit->amplifier;
    const lanes rest = pair_transconductance(&parts->tubes, &parts->rest_tangents);
    const double pilot_energy = 0.02 * 0.02 * unit->hop.period;
    lanes gain[MAX_PAIRS];
    for (int p = 0; p < MAX_PAIRS; p++) {
        /* A pair with no channels must not sway the reading. */
        gain[p] = p < unit->pairs
                      ? pair_transconductance(&parts->tubes, &unit->pair[p].tangents) / rest
                  : unit->linked ? gain[0]
                                 : lanes_of(1);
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

const effect_kind TARGETED(fairchild) = {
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
    .recall_s = 0.1,
    .start = fairchild_start,
    .tune = fairchild_tune,
    .process = fairchild_process,
    .gain = fairchild_gain,
};
