/* The Pultec's make-up amplifier, as in tests/spice/netlists/pultec_amplifier.cir: a push-pull
 * 12AX7 (the driver) into a push-pull 12AU7 (the output stage), with feedback from the output
 * transformer to the driver's cathodes. Newton's method solves all four tubes and the loop at once.
 *
 * The networks carry only the departure from rest, as a drop in voltage. */
#ifndef AFX_PULTEC_AMPLIFIER_H
#define AFX_PULTEC_AMPLIFIER_H

#include "../wdf/network.h"
#include "../wdf/triode.h"
#include "push_pull.h"

#define MAKE_UP_SUPPLY_V 250
#define MAKE_UP_BIAS_V 31
#define PLATE_OHMS 200e3
#define GRID_LEAK_OHMS 1e6
#define OUTPUT_CATHODE_OHMS 4.7e3
#define HALF_PRIMARY_OHMS 400
#define SECONDARY_TURNS 0.24
#define FEEDBACK_TURNS 0.005

/* A driver's cathode, as the halves' common current and their difference see it. The difference
 * sees half of the 820 ohms between the cathodes, which also divides the feedback. */
#define DRIVER_COMMON_OHMS (360.0 + 2 * 1e3)
#define DRIVER_DIFFERENCE_OHMS (360.0 * 410 / (360 + 410))
#define DRIVER_OWN_OHMS ((DRIVER_COMMON_OHMS + DRIVER_DIFFERENCE_OHMS) / 2)
#define DRIVER_OTHER_OHMS ((DRIVER_COMMON_OHMS - DRIVER_DIFFERENCE_OHMS) / 2)
#define FEEDBACK_RATIO (FEEDBACK_TURNS * 410 / (360 + 410))

/* In an octet, the drivers come first and the output tubes second. */
#define BY_STAGE(driver, output) {driver, driver, driver, driver, output, output, output, output}

static const koren_parts MAKE_UP_TUBES = {
    .over_mu = BY_STAGE(1 / 100.0f, 1 / 21.5f),
    .ex = BY_STAGE(1.4f, 1.3f),
    .two_over_kg1 = BY_STAGE(2 / 1060.0f, 2 / 1180.0f),
    .kp = BY_STAGE(600, 84),
    .over_kp = BY_STAGE(1 / 600.0f, 1 / 84.0f),
    .kvb = BY_STAGE(300, 300),
};

enum { DRIVER, OUTPUT, STAGES };
enum { NEAR_PROBE, FAR_PROBE };
enum { LOAD_PROBE, CORE_PROBE };
enum { CORE_STATES = 3 };

/* Each stage's grid and anode, above its cathode. */
typedef struct {
    lanes grid_v[STAGES], anode_v[STAGES];
} make_up_volts;

/* The tubes as a linear circuit, true near the point `at`. */
typedef struct {
    make_up_volts at;
    lanes change_a[STAGES], grid_siemens[STAGES], anode_siemens[STAGES];
} make_up_tangent;

/* Currents are departures from rest. */
typedef struct {
    make_up_volts volts;
    lanes anode_a[STAGES], grid_a;
} make_up_solution;

typedef struct {
    wdf_network from_plate, from_grid, cathode, transformer;
    make_up_volts rest;
    lanes rest_a[STAGES];
    double rest_gain; /* volts out for a volt between the grids, at 1 kHz */
} make_up_parts;

typedef struct {
    lanes coupling[1], cathode[1], transformer[CORE_STATES];
    make_up_volts last, trend;
    make_up_tangent tangent; /* for the coming sample */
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

/* ---- The tubes and the feedback loop: the nonlinear root ---- */

INLINE make_up_tangent make_up_linearise(const make_up_parts *parts, make_up_volts at) {
    const triode_points tubes =
        triode_koren(&MAKE_UP_TUBES, octet_join(at.grid_v[DRIVER], at.grid_v[OUTPUT]),
                     octet_join(at.anode_v[DRIVER], at.anode_v[OUTPUT]));
    return (make_up_tangent){
        .at = at,
        .change_a = {octet_first(tubes.current_a) - parts->rest_a[DRIVER],
                     octet_second(tubes.current_a) - parts->rest_a[OUTPUT]},
        .grid_siemens = {octet_first(tubes.grid_siemens), octet_second(tubes.grid_siemens)},
        .anode_siemens = {octet_first(tubes.anode_siemens), octet_second(tubes.anode_siemens)},
    };
}

/* A stage's change of current by its tangent. */
INLINE lanes make_up_current(const make_up_tangent *t, int stage, lanes grid_v, lanes anode_v) {
    return (t->change_a[stage] + t->anode_siemens[stage] * (anode_v - t->at.anode_v[stage])) +
           t->grid_siemens[stage] * (grid_v - t->at.grid_v[stage]);
}

/* One step of Newton's method. `open` and `open_core_v` are the voltages at the resting currents.
 * Each stage in turn is written in terms of the core's voltage, which then closes the loop. */
INLINE make_up_solution make_up_solve(const make_up_parts *parts, const make_up_tangent *t,
                                      const make_up_volts *open, lanes open_core_v) {
    const lanes plate_ohms = parts->from_plate.probe[NEAR_PROBE].from_source;
    const lanes across_ohms = parts->from_plate.probe[FAR_PROBE].from_source;
    const lanes grid_ohms = parts->from_grid.probe[NEAR_PROBE].from_source;
    const lanes cathode_ohms = parts->cathode.probe[0].from_source;
    const lanes core_ohms = parts->transformer.probe[CORE_PROBE].from_source;

    /* The output grid's current is grid_a - grid_share * the driver's. */
    const lanes at_v = t->at.grid_v[OUTPUT], knee_v = lanes_clamp(at_v + 0.25, 0, 0.5);
    const lanes at_a = (knee_v * knee_v + lanes_max(at_v - 0.25, lanes_of(0))) * (1 / 2e3);
    const lanes grid_siemens = knee_v * (2 / 2e3), over_grid = 1 / (1 + grid_siemens * grid_ohms);
    const lanes grid_a = (at_a + grid_siemens * (open->grid_v[OUTPUT] - at_v)) * over_grid;
    const lanes grid_share = grid_siemens * across_ohms * over_grid;
    const lanes plate_v = open->anode_v[DRIVER] - across_ohms * grid_a;
    const lanes grid_v = open->grid_v[OUTPUT] - grid_ohms * grid_a;
    const lanes load_ohms = plate_ohms - across_ohms * grid_share;
    const lanes drive_ohms = across_ohms - grid_ohms * grid_share;

    /* The driver's is driver_a + driver_siemens * the core's voltage. */
    const lanes slope = t->grid_siemens[DRIVER] + t->anode_siemens[DRIVER];
    const lanes own = (1 + slope * DRIVER_OWN_OHMS) + t->anode_siemens[DRIVER] * load_ohms;
    const lanes other = slope * DRIVER_OTHER_OHMS, facing = lanes_swap(own);
    const lanes over_determinant = 1 / (own * facing - other * lanes_swap(other));
    const lanes unloaded_a = make_up_current(t, DRIVER, open->grid_v[DRIVER], plate_v);
    const lanes driver_a =
        (facing * unloaded_a - other * lanes_swap(unloaded_a)) * over_determinant;
    const lanes driver_siemens =
        FEEDBACK_RATIO * (facing * slope + other * lanes_swap(slope)) * over_determinant;

    /* The output tube's is output_a - output_siemens * the core's voltage. */
    const lanes gm = t->grid_siemens[OUTPUT], gp = t->anode_siemens[OUTPUT];
    const lanes over_output = 1 / ((1 + gp * HALF_PRIMARY_OHMS) + (gm + gp) * cathode_ohms);
    const lanes current_gain = gm * drive_ohms * over_output;
    const lanes output_a = make_up_current(t, OUTPUT, grid_v, open->anode_v[OUTPUT]) * over_output -
                           current_gain * driver_a;
    const lanes output_siemens = gp * over_output + current_gain * driver_siemens;

    const lanes core_v = (open_core_v + core_ohms * (output_a - lanes_swap(output_a))) /
                         (1 + core_ohms * (output_siemens + lanes_swap(output_siemens)));

    const lanes i1 = driver_a + driver_siemens * core_v, i2 = output_a - output_siemens * core_v;
    const lanes k1_v =
        DRIVER_OWN_OHMS * i1 + DRIVER_OTHER_OHMS * lanes_swap(i1) - FEEDBACK_RATIO * core_v;
    const lanes k2_v = cathode_ohms * i2;
    return (make_up_solution){
        .volts.grid_v = {open->grid_v[DRIVER] - k1_v, (grid_v - drive_ohms * i1) - k2_v},
        .volts.anode_v = {(plate_v - load_ohms * i1) - k1_v,
                          (open->anode_v[OUTPUT] - core_v) - (HALF_PRIMARY_OHMS * i2 + k2_v)},
        .anode_a = {i1, i2},
        .grid_a = grid_a - grid_share * i1,
    };
}

/* Whether a solution lies too far from where the tangent was taken. The bend of the output tubes'
 * grid current is sharp, so the tolerance shrinks near it. */
INLINE bool make_up_strayed(const make_up_volts *at, const make_up_volts *now) {
    const lanes to_knee_v = -0.25 - lanes_max(at->grid_v[OUTPUT], now->grid_v[OUTPUT]);
    const lanes driver_v = lanes_abs(now->grid_v[DRIVER] - at->grid_v[DRIVER]) +
                           0.01 * lanes_abs(now->anode_v[DRIVER] - at->anode_v[DRIVER]);
    const lanes output_v = lanes_abs(now->grid_v[OUTPUT] - at->grid_v[OUTPUT]) +
                           0.05 * lanes_abs(now->anode_v[OUTPUT] - at->anode_v[OUTPUT]);
    return lanes_any(lanes_above(driver_v, lanes_of(0.05)) |
                     lanes_above(output_v, lanes_clamp(to_knee_v, 0.1, 0.5)));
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
        tubes = triode_koren(&MAKE_UP_TUBES, grid_v, anode_v);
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
    const make_up_tangent t = make_up_linearise(parts, parts->rest);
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

static void make_up_rest(const make_up_parts *parts, make_up_state *state) {
    *state = (make_up_state){.last = parts->rest, .tangent = make_up_linearise(parts, parts->rest)};
}

/* a + weight * b */
INLINE make_up_volts make_up_add(make_up_volts a, double weight, make_up_volts b) {
    UNROLL for (int stage = 0; stage < STAGES; stage++) {
        a.grid_v[stage] += weight * b.grid_v[stage];
        a.anode_v[stage] += weight * b.anode_v[stage];
    }
    return a;
}

/* [audio thread] The output in volts, for a signal at the drivers' grids. The tubes are evaluated
 * a sample ahead, where their voltages are heading, so that the CPU can do that beside the solving.
 * The result is kept to what a tube can conduct, so even an unconverged one is bounded. */
INLINE lanes make_up_step(const make_up_parts *parts, make_up_state *state, lanes signal_v) {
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

    make_up_solution now = make_up_solve(parts, &state->tangent, &open, core_v);
    make_up_volts at = state->tangent.at;
    state->tangent = make_up_linearise(parts, make_up_add(state->last, 2, state->trend));
    for (int step = 1; step < MAX_NEWTON_STEPS && UNLIKELY(make_up_strayed(&at, &now.volts));
         step++) {
        at = now.volts;
        state->tangent = make_up_linearise(parts, at);
        now = make_up_solve(parts, &state->tangent, &open, core_v);
    }
    state->trend = make_up_add(now.volts, -1, state->last);
    state->last = now.volts;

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
