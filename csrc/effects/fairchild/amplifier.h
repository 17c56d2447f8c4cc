/* The Fairchild 670's signal amplifier: the input transformer, and a push-pull pair of 6386s with
 * their output transformers. The lanes are one channel's push and pull, then another's.
 *
 * The networks carry only the departure from rest, so zeroed states are the operating point. */
#ifndef AFX_FAIRCHILD_AMPLIFIER_H
#define AFX_FAIRCHILD_AMPLIFIER_H

#include "tubes.h"
#include "wdf/recurrence.h"
#include "wdf/transformer.h"

static const transformer_parts INPUT_TRANSFORMER = {10, 4e-3, 10e3, 35.7, 50, 1e-3, 210e-12, 4.5};
static const transformer_parts OUTPUT_TRANSFORMER = {5, 1e-4, 10e3, 35.7, 1, 4e-4, 1e-12, 1 / 4.5};

#define SUPPLY_V 240
#define GRID_BIAS_V -7.2
#define BALANCE_V -3.1
#define SENSE_OHMS 33
#define CATHODE_OHMS 705

enum { OUTPUT_PROBE, ANODE_PROBE };

typedef struct {
    wdf_recurrence input, output;
    wdf_network cathode;
    pair_parts tubes;
    pair_drive rest;
    pair_tangents rest_tangents;
    lanes rest_gain; /* volts out for a volt in, at 1 kHz */
} amplifier_parts;

typedef struct {
    lanes output[TRANSFORMER_STATES], cathode[1];
} amplifier_state;

/* ---- The linear parts ---- */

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

/* ---- The amplifier ---- */

static void amplifier_find_rest(amplifier_parts *parts, lanes control_v) {
    const pair_parts direct =
        pair_parts_of(parts->tubes.twice.count, lanes_of(SENSE_OHMS + OUTPUT_TRANSFORMER.rp_ohms),
                      lanes_of(CATHODE_OHMS), lanes_of(CATHODE_OHMS));
    const pair_drive idle = {GRID_BIAS_V - BALANCE_V - control_v, lanes_of(SUPPLY_V - BALANCE_V)};
    lanes current_a = lanes_of(0);
    for (int step = 0; step < 2 * MAX_NEWTON_STEPS; step++) {
        const pair_tangents t = pair_tangents_at(&direct, pair_loaded(&direct, idle, current_a));
        current_a = pair_possible(&direct, pair_solve(&direct, &t, EVEN, idle));
    }
    parts->tubes.rest_a = current_a;
    parts->rest = pair_loaded(&direct, idle, current_a);
    parts->rest_tangents = pair_tangents_at(&parts->tubes, parts->rest);
}

static pair_parts amplifier_tubes(octet count, const wdf_row *anode, const wdf_network *cathode) {
    return pair_parts_of(count, anode->from_source, lanes_of(CATHODE_OHMS),
                         cathode->probe[0].from_source);
}

static void amplifier_build(amplifier_parts *parts, double rate_hz, double tubes,
                            lanes rest_control_v) {
    wdf_tree input, output, cathode;
    const double rterm_ohms = 360, rgrid_ohms = 100e3;
    wdf_line_input(&input, rate_hz, rterm_ohms, &INPUT_TRANSFORMER, rgrid_ohms);
    amplifier_output_tree(&output, rate_hz, WHOLE_BAND);
    amplifier_cathode_tree(&cathode, rate_hz);
    wdf_make_recurrence(&parts->input, &input);
    wdf_make_recurrence(&parts->output, &output);
    wdf_flatten(&parts->cathode, &cathode);
    parts->tubes =
        amplifier_tubes(octet_of((float)tubes), &parts->output.probe[ANODE_PROBE], &parts->cathode);
    amplifier_find_rest(parts, rest_control_v);

    const double complex anode_ohms = wdf_response(&output, ANODE_PROBE, 1000);
    const double complex cathode_ohms = wdf_response(&cathode, 0, 1000);
    const double complex path_ohms =
        2 * wdf_response(&input, 0, 1000) * wdf_response(&output, OUTPUT_PROBE, 1000);
    for (int lane = 0; lane < LANES; lane++) {
        const double grid = parts->rest_tangents.grid_siemens.whole[lane];
        const double anode = parts->rest_tangents.anode_siemens.whole[lane];
        parts->rest_gain[lane] =
            cabs(grid * path_ohms / (1 + anode * anode_ohms + (grid + anode) * cathode_ohms));
    }
}

/* [audio thread] What the tubes would see at their resting current, for a signal at the grids and
 * the control voltage's rise above rest. */
INLINE pair_drive amplifier_drive(const amplifier_parts *parts, const amplifier_state *state,
                                  lanes signal_v, lanes control_v) {
    const wdf_row *anode = &parts->output.probe[ANODE_PROBE];
    const lanes cathode_v = wdf_unforced(&parts->cathode.probe[0], 1, state->cathode);
    return (pair_drive){
        .grid_v = (parts->rest.grid_v + signal_v - control_v) - cathode_v,
        .anode_v = (parts->rest.anode_v - cathode_v) -
                   wdf_unforced(anode, TRANSFORMER_STATES, state->output),
    };
}

/* [audio thread] The output in volts, once the tubes' currents are known. */
INLINE lanes amplifier_conduct(const amplifier_parts *parts, amplifier_state *state,
                               lanes change_a) {
    wdf_advance(&parts->cathode, 1, state->cathode, 0.5 * (change_a - lanes_swap(change_a)));
    const lanes half_v = wdf_recur(&parts->output, TRANSFORMER_STATES, state->output, change_a);
    return half_v - lanes_swap(half_v);
}

#endif
