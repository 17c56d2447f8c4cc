/* The Pultec's make-up amplifier, as in tests/spice/netlists/pultec_amplifier.cir: a push-pull
 * 12AX7 (the driver) into a push-pull 12AU7 (the output stage), with feedback from the output
 * transformer to the driver's cathodes.
 *
 * The networks carry only the departure from rest, as a drop in voltage. */
#ifndef AFX_PULTEC_AMPLIFIER_H
#define AFX_PULTEC_AMPLIFIER_H

#include "tubes.h"

#define MAKE_UP_SUPPLY_V 250
#define MAKE_UP_BIAS_V 31
#define PLATE_OHMS 200e3
#define GRID_LEAK_OHMS 1e6
#define OUTPUT_CATHODE_OHMS 4.7e3
#define SECONDARY_TURNS 0.24

typedef struct {
    lanes coupling[1], cathode[1], transformer[CORE_STATES];
    make_up_volts last, trend;
    make_up_tangent tangent;
    newton_budget budget;
} make_up_state;

/* ---- The linear parts ---- */

/* The coupling capacitor and the resistor at each of its ends, fed at the near end. */
static void make_up_coupling_tree(wdf_tree *t, double rate_hz, double near_ohms, double far_ohms) {
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port near = wdf_probe(t, wdf_resistor(t, near_ohms));
    wdf_port far = wdf_probe(t, wdf_resistor(t, far_ohms));
    wdf_parallel(t, near, wdf_series(t, wdf_capacitor(t, 0.25e-6), far));
}

static void make_up_cathode_tree(wdf_tree *t, double rate_hz) {
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port rk = wdf_resistor(t, OUTPUT_CATHODE_OHMS);
    wdf_probe(t, wdf_parallel(t, rk, wdf_capacitor(t, 50e-6)));
}

/* As half the primary sees it, fed with the difference of the anode currents. The feedback
 * winding's load is left out: it is 15 megohms here. */
static void make_up_transformer_tree(wdf_tree *t, double rate_hz) {
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port rload = wdf_probe(t, wdf_resistor(t, 600));
    wdf_port ls = wdf_inductor(t, 2e-3), rs = wdf_resistor(t, 600);
    wdf_port secondary = wdf_series(t, rs, wdf_series(t, ls, rload));
    wdf_port lm = wdf_inductor(t, 40), rc = wdf_resistor(t, 200e3), cw = wdf_capacitor(t, 400e-12);
    wdf_port core = wdf_parallel(t, lm, wdf_parallel(t, rc, cw));
    wdf_probe(t, wdf_parallel(t, core, wdf_ideal_transformer(t, secondary, SECONDARY_TURNS)));
}

/* ---- The amplifier ---- */

/* At rest the capacitors are open, so each stage finds its own operating point. */
static void make_up_find_rest(make_up_parts *parts) {
    const octet bias_v = BY_STAGE(0, MAKE_UP_BIAS_V);
    const octet cathode_ohms = BY_STAGE(DRIVER_COMMON_OHMS, OUTPUT_CATHODE_OHMS);
    const octet series_ohms = cathode_ohms + (octet)BY_STAGE(PLATE_OHMS, HALF_PRIMARY_OHMS);
    octet current_a = BY_STAGE(0.5e-3f, 7e-3f), grid_v, anode_v;
    triode_points tubes;
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        grid_v = bias_v - cathode_ohms * current_a;
        anode_v = MAKE_UP_SUPPLY_V - series_ohms * current_a;
        tubes = triode_koren(&MAKE_UP_TUBES, koren_e1_at(&MAKE_UP_TUBES, grid_v, anode_v));
        current_a += (tubes.current_a - current_a) /
                     (1 + tubes.grid_siemens * cathode_ohms + tubes.anode_siemens * series_ohms);
    }
    parts->rest = (make_up_volts){{octet_first(grid_v), octet_second(grid_v)},
                                  {octet_first(anode_v), octet_second(anode_v)}};
    parts->rest_a[DRIVER] = octet_first(tubes.current_a);
    parts->rest_a[OUTPUT] = octet_second(tubes.current_a);
}

static double make_up_rest_gain(const make_up_parts *parts, const wdf_tree *coupling,
                                const wdf_tree *cathode, const wdf_tree *transformer) {
    make_up_tangent t;
    make_up_move_tangent(parts, &t, &parts->rest);
    const double gm1 = t.grid_siemens[DRIVER][0], gp1 = t.anode_siemens[DRIVER][0];
    const double gm2 = t.grid_siemens[OUTPUT][0], gp2 = t.anode_siemens[OUTPUT][0];
    const double complex core_ohms = 2 * wdf_response(transformer, CORE_PROBE, 1000);
    const double complex driver =
        1 + gp1 * wdf_response(coupling, NEAR_PROBE, 1000) + (gm1 + gp1) * DRIVER_DIFFERENCE_OHMS;
    const double complex output =
        1 + gp2 * (HALF_PRIMARY_OHMS + core_ohms) + (gm2 + gp2) * wdf_response(cathode, 0, 1000);
    const double complex forward =
        gm2 * wdf_response(coupling, FAR_PROBE, 1000) / (driver * output);
    const double complex loop = forward * (gm1 + gp1) * FEEDBACK_RATIO * core_ohms;
    return cabs(gm1 * forward * wdf_response(transformer, LOAD_PROBE, 1000) / (1 + loop));
}

static void make_up_build(make_up_parts *parts, double rate_hz) {
    wdf_tree coupling, cathode, transformer;
    make_up_coupling_tree(&coupling, rate_hz, GRID_LEAK_OHMS, PLATE_OHMS);
    wdf_flatten(&parts->from_grid, &coupling);
    make_up_coupling_tree(&coupling, rate_hz, PLATE_OHMS, GRID_LEAK_OHMS);
    wdf_flatten(&parts->from_plate, &coupling);
    make_up_cathode_tree(&cathode, rate_hz);
    wdf_flatten(&parts->cathode, &cathode);
    make_up_transformer_tree(&transformer, rate_hz);
    wdf_flatten(&parts->transformer, &transformer);
    make_up_find_rest(parts);
    parts->rest_gain = make_up_rest_gain(parts, &coupling, &cathode, &transformer);
}

/* a + weight * b */
INLINE make_up_volts make_up_add(make_up_volts a, double weight, make_up_volts b) {
    UNROLL for (int stage = 0; stage < STAGES; stage++) {
        a.grid_v[stage] += weight * b.grid_v[stage];
        a.anode_v[stage] += weight * b.anode_v[stage];
    }
    return a;
}

/* [audio thread] One tangent serves two samples, so it is taken where the voltages will be between
 * them. */
INLINE make_up_volts make_up_guess(const make_up_state *state) {
    return make_up_add(state->last, 1.5, state->trend);
}

/* [audio thread] The tubes' currents, for a signal at the drivers' grids. */
INLINE make_up_currents make_up_converge(const make_up_parts *parts, make_up_state *state,
                                         lanes signal_v) {
    make_up_tangent *tangent = &state->tangent;
    const lanes cathode_v = wdf_unforced(&parts->cathode.probe[0], 1, state->cathode);
    const lanes plate_v = wdf_unforced(&parts->from_plate.probe[NEAR_PROBE], 1, state->coupling);
    const lanes grid_v = wdf_unforced(&parts->from_plate.probe[FAR_PROBE], 1, state->coupling);
    const lanes core_v =
        wdf_unforced(&parts->transformer.probe[CORE_PROBE], CORE_STATES, state->transformer);
    const make_up_volts *rest = &parts->rest,
                        open = {
                            .grid_v = {rest->grid_v[DRIVER] + lanes_clamp(signal_v, -30, 30),
                                       rest->grid_v[OUTPUT] - grid_v - cathode_v},
                            .anode_v = {rest->anode_v[DRIVER] - plate_v,
                                        rest->anode_v[OUTPUT] - cathode_v},
                        };

    make_up_solution now;
    for (int step = 1;; step++, state->budget.debt++) {
        now = make_up_solve(parts, tangent, &open, core_v);
        if (!UNLIKELY(make_up_strayed(&tangent->at, &now.volts))) break;
        if (step >= newton_steps_allowed(state->budget, 3)) break;
        const make_up_volts at = now.volts;
        make_up_move_tangent(parts, tangent, &at);
    }
    newton_repay(&state->budget, 1);
    state->trend = make_up_add(now.volts, -1, state->last);
    state->last = now.volts;
    return now.currents;
}

/* [audio thread] The output in volts. The currents are kept to what a tube can conduct, so even an
 * unconverged answer is a bounded one. */
INLINE lanes make_up_conduct(const make_up_parts *parts, make_up_state *state,
                             make_up_currents now) {
    const lanes driver_a =
        lanes_min(lanes_max(now.anode_a[DRIVER], -parts->rest_a[DRIVER]), lanes_of(2e-3));
    const lanes output_a =
        lanes_min(lanes_max(now.anode_a[OUTPUT], -parts->rest_a[OUTPUT]), lanes_of(0.05));
    const lanes grid_a = lanes_clamp(now.grid_a, 0, 2e-3);
    wdf_advance(&parts->from_plate, 1, state->coupling, driver_a);
    state->coupling[0] -= parts->from_grid.state[0].from_source * grid_a; /* from its other end */
    wdf_advance(&parts->cathode, 1, state->cathode, output_a + grid_a);
    return -wdf_step(&parts->transformer, CORE_STATES, state->transformer,
                     output_a - lanes_swap(output_a));
}

#endif
