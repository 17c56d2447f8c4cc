/* The Fairchild 670's sidechain: from the amplifier's output to the control voltage on its grids
 * (Raffensperger 2012, with the netlist's values). The lanes are the amplifier's. */
#ifndef AFX_FAIRCHILD_SIDECHAIN_H
#define AFX_FAIRCHILD_SIDECHAIN_H

#include "../dsp/glide.h"
#include "../wdf/network.h"
#include "../wdf/transformer.h"

static const transformer_parts SIDECHAIN_TRANSFORMER = {10, 2e-3, 50e3, 5.7, 50, 1e-3, 10e-12, 17};

#define OPEN_OHMS 1e12

static const struct {
    double ct_farads, rt_ohms, ru_ohms, rv_ohms;
} TIME_CONSTANTS[] = {
    [1] = {2e-6, 51.9e3, OPEN_OHMS, OPEN_OHMS}, [2] = {2e-6, 149.9e3, OPEN_OHMS, OPEN_OHMS},
    [3] = {4e-6, 220e3, OPEN_OHMS, OPEN_OHMS},  [4] = {8e-6, 220e3, OPEN_OHMS, OPEN_OHMS},
    [5] = {4e-6, 220e3, 100e3, OPEN_OHMS},      [6] = {2e-6, 220e3, 100e3, 100e3},
};

enum { TIMING_STATES = 3 };

typedef struct {
    wdf_network input, timing;
    lanes rest_v, rest_a; /* the bridge leaks a little even in silence */
} sidechain_parts;

typedef struct {
    ramp ac_ratio, dc_bias_v, highpass_share;
} sidechain_knobs;

typedef struct {
    lanes highpass_v, input[TRANSFORMER_STATES], timing[TIMING_STATES];
    lanes change_a,
        next_change_a; /* the last current and the next as predicted, less that at rest */
} sidechain_state;

static void sidechain_input_tree(wdf_tree *t, double rate_hz) {
    wdf_begin(t, rate_hz, WDF_VOLTAGE_SOURCE);
    wdf_port rpots = wdf_probe(t, wdf_resistor(t, 152e3));
    wdf_port primary = wdf_transformer(t, &SIDECHAIN_TRANSFORMER, WHOLE_BAND, rpots);
    wdf_port terminated = wdf_parallel(t, wdf_resistor(t, 1360), primary);
    wdf_series(t, wdf_resistor(t, 600), terminated);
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

/* [audio thread] The current that the bridge lets through, which the driver limits to 0.5 A. */
INLINE lanes sidechain_bridge_current(lanes drive_v, lanes control_v) {
    const lanes nominal = lanes_softplus(drive_v * (1 / 0.06) - (control_v * (1 / 0.06) + 10));
    const double nominal_a = 0.06 / 160;
    const lanes excess = lanes_softplus(nominal * (nominal_a / 0.05) - 10);
    return (nominal_a * nominal + 0.05 * lanes_softplus(lanes_of(-10))) - 0.05 * excess;
}

static void sidechain_build(sidechain_parts *parts, double rate_hz, int first, int second) {
    wdf_tree tree;
    sidechain_input_tree(&tree, rate_hz);
    wdf_flatten(&parts->input, &tree);

    wdf_network second_timing;
    sidechain_timing_network(&parts->timing, first, rate_hz);
    sidechain_timing_network(&second_timing, second, rate_hz);
    wdf_blend(&parts->timing, TIMING_STATES, (lanes){1, 1, 0, 0}, &second_timing,
              (lanes){0, 0, 1, 1});

    const double first_ohms = TIME_CONSTANTS[first].rt_ohms;
    const double second_ohms = TIME_CONSTANTS[second].rt_ohms;
    parts->rest_v = lanes_of(0);
    for (int step = 0; step < 12; step++) { /* each step is 16 times closer */
        parts->rest_a = sidechain_bridge_current(lanes_of(0), parts->rest_v);
        parts->rest_v = parts->rest_a * (lanes){first_ohms, first_ohms, second_ohms, second_ohms};
    }
}

/* [audio thread] The control voltage's rise above rest at this sample, predicted from the last
 * currents. The amplifier needs it before this sample's current exists; using the last voltage
 * instead, as the paper does, would be the model's largest error. */
INLINE lanes sidechain_control_v(const sidechain_parts *parts, const sidechain_state *state) {
    return wdf_value(&parts->timing.probe[0], TIMING_STATES, state->timing, state->next_change_a);
}

/* [audio thread] The current into the time constant network, less that at rest. */
INLINE lanes sidechain_current(const sidechain_parts *parts, const sidechain_knobs *knobs,
                               sidechain_state *state, lanes out_v, lanes control_v) {
    /* One trapezoidal pole. At 0 Hz it holds a constant, which the transformer blocks. */
    const lanes share = knobs->highpass_share.value;
    const lanes highpassed_v = (1 - share) * (out_v - state->highpass_v);
    state->highpass_v += 2 * share * (out_v - state->highpass_v);

    const lanes pots_v = wdf_step(&parts->input, TRANSFORMER_STATES, state->input, highpassed_v);
    const lanes half = lanes_softplus(knobs->ac_ratio.value * pots_v - knobs->dc_bias_v.value);
    const lanes drive_v = lanes_min(6 * 8.4 * lanes_abs(half - lanes_swap(half)), lanes_of(100));
    return sidechain_bridge_current(drive_v, parts->rest_v + control_v) - parts->rest_a;
}

INLINE void sidechain_charge(const sidechain_parts *parts, sidechain_state *state, lanes change_a) {
    wdf_advance(&parts->timing, TIMING_STATES, state->timing, change_a);
    /* Half the trend: all of it is no closer to SPICE, and would damp the loop less. */
    state->next_change_a = change_a + 0.5 * (change_a - state->change_a);
    state->change_a = change_a;
}

#endif
