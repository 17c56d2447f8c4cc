/* The Fairchild 670's sidechain: from the amplifier's output to the control voltage on its grids
 * (Raffensperger 2012, with the netlist's values). Each lane is a channel. */
#ifndef AFX_FAIRCHILD_SIDECHAIN_H
#define AFX_FAIRCHILD_SIDECHAIN_H

#include "dsp/glide.h"
#include "wdf/recurrence.h"
#include "wdf/transformer.h"

static const transformer_parts SIDECHAIN_TRANSFORMER = {10, 2e-3, 50e3, 5.7, 50, 1e-3, 10e-12, 17};

#define OPEN_OHMS 1e12
#define SIDECHAIN_GAIN (6 * 8.4)
#define DRIVE_LIMIT_V 100
#define BRIDGE_KNEE_V 0.06

static const struct {
    double ct_farads, rt_ohms, ru_ohms, rv_ohms;
} TIME_CONSTANTS[] = {
    [1] = {2e-6, 51.9e3, OPEN_OHMS, OPEN_OHMS}, [2] = {2e-6, 149.9e3, OPEN_OHMS, OPEN_OHMS},
    [3] = {4e-6, 220e3, OPEN_OHMS, OPEN_OHMS},  [4] = {8e-6, 220e3, OPEN_OHMS, OPEN_OHMS},
    [5] = {4e-6, 220e3, 100e3, OPEN_OHMS},      [6] = {2e-6, 220e3, 100e3, 100e3},
};

enum { TIMING_STATES = 3 };

typedef struct {
    wdf_recurrence input;
    wdf_network timing;
    lanes rest_v, rest_a; /* the bridge leaks a little even in silence */
    bool has_slow_paths;  /* without them, only Ct's state counts */
} sidechain_parts;

typedef struct {
    ramp ac_ratio, dc_bias_v, highpass_share;
} sidechain_knobs;

typedef struct {
    lanes highpass_v, input[TRANSFORMER_STATES], timing[TIMING_STATES];
    lanes change_a;       /* the last current, less that at rest */
    lanes control_v;      /* its rise above rest, for the coming sample */
    lanes leak_a;         /* the same while the bridge blocks */
    lanes blocks_below_v; /* at the first stage's grids */
} sidechain_state;

/* The right and side channels are the odd ones. */
INLINE lanes first_and_second(double first, double second) {
    return (lanes){first, second, first, second};
}

static void sidechain_timing_network(wdf_network *network, int position, double rate_hz) {
    wdf_tree tree, *t = &tree;
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port ct = wdf_capacitor(t, TIME_CONSTANTS[position].ct_farads);
    wdf_port cu = wdf_capacitor(t, 8e-6), cv = wdf_capacitor(t, 20e-6);
    wdf_port fast = wdf_parallel(t, wdf_resistor(t, TIME_CONSTANTS[position].rt_ohms), ct);
    wdf_port slow = wdf_series(t, wdf_resistor(t, TIME_CONSTANTS[position].ru_ohms), cu);
    wdf_port slowest = wdf_series(t, wdf_resistor(t, TIME_CONSTANTS[position].rv_ohms), cv);
    wdf_probe(t, wdf_parallel(t, fast, wdf_parallel(t, slow, slowest)));
    wdf_flatten(network, t);
}

/* [audio thread] The current that the bridge lets through. The driver limits it to 0.5 A, which
 * under 20 mA makes a difference of less than 0.01%. */
INLINE lanes sidechain_bridge_current(lanes drive_v, lanes control_v) {
    const lanes nominal_a =
        BRIDGE_KNEE_V / 160 * lanes_softplus((drive_v - control_v) * (1 / BRIDGE_KNEE_V) - 10);
    const lane_bits limited = lanes_above(nominal_a, lanes_of(0.02));
    if (!lanes_any(limited)) return nominal_a;
    const lanes excess =
        lanes_softplus(nominal_a * (1 / 0.05) - 10) - lanes_softplus(lanes_of(-10));
    return lanes_select(limited, nominal_a - 0.05 * excess, nominal_a);
}

static void sidechain_build(sidechain_parts *parts, double rate_hz, int first, int second) {
    wdf_tree tree;
    const double rsterm_ohms = 1360, rpots_ohms = 152e3;
    wdf_line_input(&tree, rate_hz, rsterm_ohms, &SIDECHAIN_TRANSFORMER, rpots_ohms);
    wdf_make_recurrence(&parts->input, &tree);

    wdf_network second_timing;
    sidechain_timing_network(&parts->timing, first, rate_hz);
    sidechain_timing_network(&second_timing, second, rate_hz);
    wdf_blend(&parts->timing, TIMING_STATES, (lanes){1, 0, 1, 0}, &second_timing,
              (lanes){0, 1, 0, 1});

    parts->has_slow_paths =
        TIME_CONSTANTS[first].ru_ohms < OPEN_OHMS || TIME_CONSTANTS[second].ru_ohms < OPEN_OHMS;

    const double first_ohms = TIME_CONSTANTS[first].rt_ohms;
    const double second_ohms = TIME_CONSTANTS[second].rt_ohms;
    parts->rest_v = lanes_of(0);
    for (int step = 0; step < 12; step++) { /* each step is 16 times closer */
        parts->rest_a = sidechain_bridge_current(lanes_of(0), parts->rest_v);
        parts->rest_v = parts->rest_a * first_and_second(first_ohms, second_ohms);
    }
}

/* [audio thread] Find the signal under which the bridge only leaks, by inverting the first stage:
 * softplus(x - bias) - softplus(-x - bias) = d is a quadratic in e^x. The margin covers the control
 * voltage's fall over SIDECHAIN_REVIEW_S, when this must be called again. */
#define SIDECHAIN_REVIEW_S 0.5e-3
static void sidechain_review(const sidechain_parts *parts, const sidechain_knobs *knobs,
                             sidechain_state *state) {
    const lanes control_v = lanes_max(state->control_v, lanes_of(0));
    state->leak_a = parts->rest_a *
                    (lanes_exp2(-LOG2_E / BRIDGE_KNEE_V * lanes_min(control_v, lanes_of(2))) - 1);
    const lanes d = lanes_min((0.99 * control_v + 0.02) / SIDECHAIN_GAIN, lanes_of(3));
    const lanes q = lanes_exp2(LOG2_E * d);
    const lanes half = (q - 1) * lanes_exp2(LOG2_E * knobs->dc_bias_v.value) / 2;
    state->blocks_below_v = LN_2 * lanes_log2(half + lanes_pow(half * half + q, 0.5));
}

/* [audio thread] The size of the signal at the first stage's grids. */
INLINE lanes sidechain_listen(const sidechain_parts *parts, const sidechain_knobs *knobs,
                              sidechain_state *state, lanes out_v) {
    /* One trapezoidal pole. At 0 Hz it holds a constant, which the transformer blocks. */
    const lanes over_v = out_v - state->highpass_v, rise_v = knobs->highpass_share.value * over_v;
    state->highpass_v += 2 * rise_v;
    const lanes pots_v =
        wdf_recur(&parts->input, TRANSFORMER_STATES, state->input, over_v - rise_v);
    return lanes_abs(knobs->ac_ratio.value * pots_v);
}

INLINE lane_bits sidechain_conducts(const sidechain_state *state, lanes size_v) {
    return lanes_above(size_v, state->blocks_below_v);
}

/* [audio thread] What drives the bridge, in the lanes that conduct. */
INLINE lanes sidechain_drive(lanes size_v, lanes bias_v, lane_bits conducts) {
    /* The first stage gives at least size - bias. If that overloads the driver, the bridge need
     * not wait for the curves. */
    const lanes overload_v = bias_v + 1.01 * DRIVE_LIMIT_V / SIDECHAIN_GAIN;
    if (!lanes_any(conducts & lanes_above(overload_v, size_v))) return lanes_of(DRIVE_LIMIT_V);
    const lanes stage_v = lanes_softplus(size_v - bias_v) - lanes_softplus(-size_v - bias_v);
    return lanes_min(SIDECHAIN_GAIN * stage_v, lanes_of(DRIVE_LIMIT_V));
}

/* [audio thread] The current into the time constant network, less that at rest. */
INLINE lanes sidechain_current(const sidechain_parts *parts, const sidechain_knobs *knobs,
                               const sidechain_state *state, lanes size_v) {
    const lane_bits conducts = sidechain_conducts(state, size_v);
    const lanes drive_v = sidechain_drive(size_v, knobs->dc_bias_v.value, conducts);
    const lanes bridge_a = sidechain_bridge_current(drive_v, parts->rest_v + state->control_v);
    return lanes_select(conducts, bridge_a - parts->rest_a, state->leak_a);
}

/* [audio thread] Also predicts the next control voltage. The amplifier needs it before that
 * sample's current exists; using the last voltage, as the paper does, would be the model's largest
 * error. */
INLINE void sidechain_charge(const sidechain_parts *parts, sidechain_state *state, lanes change_a) {
    const wdf_network *timing = &parts->timing;
    /* Half the trend: all of it is no closer to SPICE, and would damp the loop less. */
    const lanes next_a = change_a + 0.5 * (change_a - state->change_a);
    state->change_a = change_a;
    if (parts->has_slow_paths) {
        wdf_advance(timing, TIMING_STATES, state->timing, change_a);
        state->control_v = wdf_value(&timing->probe[0], TIMING_STATES, state->timing, next_a);
    } else {
        wdf_advance(timing, 1, state->timing, change_a);
        state->control_v = wdf_value(&timing->probe[0], 1, state->timing, next_a);
    }
}

#endif
