/* The Fairchild 670's signal amplifier: the input transformer, and a push-pull pair of 6386s with
 * their output transformers. The lanes are one channel's push and pull, then another's.
 *
 * The networks carry only the departure from rest, so zeroed states are the operating point. */
#ifndef AFX_FAIRCHILD_AMPLIFIER_H
#define AFX_FAIRCHILD_AMPLIFIER_H

#include "../wdf/network.h"
#include "../wdf/transformer.h"
#include "../wdf/triode_6386.h"
#include "push_pull.h"

static const transformer_parts INPUT_TRANSFORMER = {10, 4e-3, 10e3, 35.7, 50, 1e-3, 210e-12, 4.5};
static const transformer_parts OUTPUT_TRANSFORMER = {5, 1e-4, 10e3, 35.7, 1, 4e-4, 1e-12, 1 / 4.5};

#define SUPPLY_V 240
#define GRID_BIAS_V -7.2
#define BALANCE_V -3.1
#define SENSE_OHMS 33
#define CATHODE_OHMS 705

enum { OUTPUT_PROBE, ANODE_PROBE };

/* What the networks around a push-pull pair look like to it. The voltages are those that it would
 * see at its resting current; each ampere above that lowers them. */
typedef struct {
    lanes grid_v, anode_v;
} pair_drive;

typedef struct {
    lanes anode_ohms;
    lanes own_cathode_ohms, other_cathode_ohms; /* Ck couples the two halves */
} pair_load;

/* The pair as a linear circuit, true near the point where the tubes were last evaluated. */
typedef struct {
    lanes offset_a, grid_siemens, anode_siemens;
    lanes own_share, other_share; /* the inverse of the 2x2 Jacobian */
} pair_tangent;

typedef struct {
    wdf_network input, output, cathode;
    pair_load load;
    lanes rest_a;
    pair_drive rest;
    pair_tangent rest_tangent;
    lanes rest_gain; /* volts out for a volt in, at 1 kHz */
    double tubes;
} amplifier_parts;

typedef struct {
    lanes input[TRANSFORMER_STATES], output[TRANSFORMER_STATES], cathode[1];
    pair_tangent tangent;
} amplifier_state;

/* ---- The linear parts ---- */

static void amplifier_input_tree(wdf_tree *t, double rate_hz) {
    wdf_begin(t, rate_hz, WDF_VOLTAGE_SOURCE);
    wdf_port rgrid = wdf_probe(t, wdf_resistor(t, 100e3));
    wdf_port primary = wdf_transformer(t, &INPUT_TRANSFORMER, WHOLE_BAND, rgrid);
    wdf_port terminated = wdf_parallel(t, wdf_resistor(t, 360), primary);
    wdf_series(t, wdf_resistor(t, 600), terminated);
}

/* One half's path from the supply to its anode. */
static void amplifier_output_tree(wdf_tree *t, double rate_hz, transformer_band band) {
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port rout = wdf_resistor(t, 600), rsc = wdf_resistor(t, 1e3);
    wdf_port load = wdf_probe(t, wdf_parallel(t, rout, rsc));
    wdf_port primary = wdf_transformer(t, &OUTPUT_TRANSFORMER, band, load);
    wdf_probe(t, wdf_series(t, wdf_resistor(t, SENSE_OHMS), primary));
}

/* A cathode as the difference of the two currents sees it: Ck's middle is then at rest, so each
 * half has twice its 4 uF. Their common current sees the bare resistor. */
static void amplifier_cathode_tree(wdf_tree *t, double rate_hz) {
    wdf_begin(t, rate_hz, WDF_CURRENT_SOURCE);
    wdf_port rk = wdf_resistor(t, CATHODE_OHMS);
    wdf_probe(t, wdf_parallel(t, rk, wdf_capacitor(t, 2 * 4e-6)));
}

/* ---- The tubes: the nonlinear root ---- */

/* The tubes' voltages when they draw `change_a` more than at rest. */
INLINE pair_drive pair_loaded(pair_drive drive, const pair_load *load, lanes change_a) {
    const lanes cathode_v =
        load->own_cathode_ohms * change_a + load->other_cathode_ohms * lanes_swap(change_a);
    return (pair_drive){drive.grid_v - cathode_v,
                        (drive.anode_v - load->anode_ohms * change_a) - cathode_v};
}

INLINE pair_tangent pair_linearise(const amplifier_parts *parts, const pair_load *load,
                                   pair_drive at) {
    const triode_point tube = triode_6386(at.grid_v, at.anode_v, parts->tubes);
    const lanes cathode_siemens = tube.grid_siemens + tube.anode_siemens;
    const lanes own =
        (1 + tube.anode_siemens * load->anode_ohms) + cathode_siemens * load->own_cathode_ohms;
    const lanes other = cathode_siemens * load->other_cathode_ohms;
    const lanes over_determinant = 1 / (own * lanes_swap(own) - other * lanes_swap(other));
    return (pair_tangent){
        .offset_a = (tube.current_a - parts->rest_a) - tube.grid_siemens * at.grid_v -
                    tube.anode_siemens * at.anode_v,
        .grid_siemens = tube.grid_siemens,
        .anode_siemens = tube.anode_siemens,
        .own_share = lanes_swap(own) * over_determinant,
        .other_share = other * over_determinant,
    };
}

/* The change of current at which the tangent and the networks agree: one step of Newton's method.
 * It is kept to what a tube can conduct, so that even an unconverged answer is a bounded one. */
INLINE lanes pair_solve(const amplifier_parts *parts, const pair_tangent *tangent,
                        pair_drive drive) {
    const lanes unloaded_a = (tangent->offset_a + tangent->anode_siemens * drive.anode_v) +
                             tangent->grid_siemens * drive.grid_v;
    const lanes change_a =
        tangent->own_share * unloaded_a - tangent->other_share * lanes_swap(unloaded_a);
    return lanes_min(lanes_max(change_a, -parts->rest_a), lanes_of(0.5));
}

/* [audio thread] The last sample's tangent gives the first guess. On music one step from there is
 * enough: the error left is of the order of that step squared. */
INLINE lanes pair_current(const amplifier_parts *parts, pair_tangent *tangent, pair_drive drive,
                          lanes tolerance_a) {
    lanes change_a = pair_solve(parts, tangent, drive);
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        const lanes guess_a = change_a;
        *tangent = pair_linearise(parts, &parts->load, pair_loaded(drive, &parts->load, guess_a));
        change_a = pair_solve(parts, tangent, drive);
        if (!UNLIKELY(lanes_any(lanes_above(lanes_abs(change_a - guess_a), tolerance_a)))) break;
    }
    return change_a;
}

/* Amperes of difference for a volt between grid and ground, with Ck as a short circuit. */
INLINE lanes pair_transconductance(const pair_tangent *tangent, lanes anode_ohms) {
    const lanes half = tangent->grid_siemens / (1 + tangent->anode_siemens * anode_ohms);
    return half + lanes_swap(half);
}

/* ---- The amplifier ---- */

static void amplifier_find_rest(amplifier_parts *parts, lanes control_v) {
    const pair_load direct = {lanes_of(SENSE_OHMS + OUTPUT_TRANSFORMER.rp_ohms),
                              lanes_of(CATHODE_OHMS), lanes_of(0)};
    const pair_drive idle = {GRID_BIAS_V - BALANCE_V - control_v, lanes_of(SUPPLY_V - BALANCE_V)};
    lanes current_a = parts->rest_a = lanes_of(0);
    for (int step = 0; step < 2 * MAX_NEWTON_STEPS; step++) {
        pair_tangent tangent =
            pair_linearise(parts, &direct, pair_loaded(idle, &direct, current_a));
        current_a = pair_solve(parts, &tangent, idle);
    }
    parts->rest_a = current_a;
    parts->rest = pair_loaded(idle, &direct, current_a);
    parts->rest_tangent = pair_linearise(parts, &parts->load, parts->rest);
}

static pair_load amplifier_load(const wdf_network *output, const wdf_network *cathode) {
    const lanes difference_ohms = cathode->probe[0].from_source;
    return (pair_load){
        .anode_ohms = output->probe[ANODE_PROBE].from_source,
        .own_cathode_ohms = (CATHODE_OHMS + difference_ohms) / 2,
        .other_cathode_ohms = (CATHODE_OHMS - difference_ohms) / 2,
    };
}

static void amplifier_build(amplifier_parts *parts, double rate_hz, double tubes,
                            lanes rest_control_v) {
    wdf_tree input, output, cathode;
    amplifier_input_tree(&input, rate_hz);
    amplifier_output_tree(&output, rate_hz, WHOLE_BAND);
    amplifier_cathode_tree(&cathode, rate_hz);
    wdf_flatten(&parts->input, &input);
    wdf_flatten(&parts->output, &output);
    wdf_flatten(&parts->cathode, &cathode);
    parts->load = amplifier_load(&parts->output, &parts->cathode);
    parts->tubes = tubes;
    amplifier_find_rest(parts, rest_control_v);

    const double complex anode_ohms = wdf_response(&output, ANODE_PROBE, 1000);
    const double complex cathode_ohms = wdf_response(&cathode, 0, 1000);
    const double complex path_ohms =
        2 * wdf_response(&input, 0, 1000) * wdf_response(&output, OUTPUT_PROBE, 1000);
    for (int lane = 0; lane < LANES; lane++) {
        const double grid = parts->rest_tangent.grid_siemens[lane];
        const double anode = parts->rest_tangent.anode_siemens[lane];
        parts->rest_gain[lane] =
            cabs(grid * path_ohms / (1 + anode * anode_ohms + (grid + anode) * cathode_ohms));
    }
}

/* [audio thread] The output in volts, for a signal at the grids and the control voltage's rise
 * above rest. Signals are positive in the push lanes and negative in the pull lanes. */
INLINE lanes amplifier_step(const amplifier_parts *parts, amplifier_state *state, lanes signal_v,
                            lanes control_v) {
    const wdf_row *anode = &parts->output.probe[ANODE_PROBE];
    const lanes cathode_v = wdf_unforced(&parts->cathode.probe[0], 1, state->cathode);
    const pair_drive drive = {
        .grid_v = (parts->rest.grid_v + signal_v - cathode_v) - control_v,
        .anode_v = (parts->rest.anode_v - cathode_v) -
                   wdf_unforced(anode, TRANSFORMER_STATES, state->output),
    };
    const lanes tolerance_a = 2e-5 + 2e-6 * lanes_abs(signal_v);
    const lanes change_a = pair_current(parts, &state->tangent, drive, tolerance_a);

    wdf_advance(&parts->cathode, 1, state->cathode, 0.5 * (change_a - lanes_swap(change_a)));
    const lanes half_v = wdf_step(&parts->output, TRANSFORMER_STATES, state->output, change_a);
    return half_v - lanes_swap(half_v);
}

/* ---- What the amplifier would put out if it stayed at rest, for the meter ---- */

typedef struct {
    wdf_network output, cathode;
    lanes grid_siemens, anode_siemens, amps_per_unloaded_amp;
} resting_amplifier_parts;

typedef struct {
    lanes output[TRANSFORMER_BASS_STATES], cathode[1];
} resting_amplifier_state;

static void resting_amplifier_build(resting_amplifier_parts *parts, const amplifier_parts *real,
                                    double rate_hz) {
    wdf_tree tree;
    amplifier_output_tree(&tree, rate_hz, BASS_ONLY);
    wdf_flatten(&parts->output, &tree);
    amplifier_cathode_tree(&tree, rate_hz);
    wdf_flatten(&parts->cathode, &tree);
    const pair_load load = amplifier_load(&parts->output, &parts->cathode);
    const pair_tangent tangent = pair_linearise(real, &load, real->rest);
    parts->grid_siemens = tangent.grid_siemens;
    parts->anode_siemens = tangent.anode_siemens;
    parts->amps_per_unloaded_amp = tangent.own_share + tangent.other_share;
}

INLINE lanes resting_amplifier_step(const resting_amplifier_parts *parts,
                                    resting_amplifier_state *state, lanes signal_v) {
    const lanes cathode_v = wdf_unforced(&parts->cathode.probe[0], 1, state->cathode);
    const lanes drop_v =
        wdf_unforced(&parts->output.probe[ANODE_PROBE], TRANSFORMER_BASS_STATES, state->output);
    const lanes change_a =
        parts->amps_per_unloaded_amp * (parts->grid_siemens * (signal_v - cathode_v) -
                                        parts->anode_siemens * (drop_v + cathode_v));
    wdf_advance(&parts->cathode, 1, state->cathode, change_a);
    return 2 * wdf_step(&parts->output, TRANSFORMER_BASS_STATES, state->output, change_a);
}

#endif
