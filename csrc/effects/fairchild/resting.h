/* What the Fairchild's amplifier would put out if it stayed at rest, for the meter to compare with.
 * It is linear and leaves out the treble's parts. Each lane is a channel. */
#ifndef AFX_FAIRCHILD_RESTING_H
#define AFX_FAIRCHILD_RESTING_H

#include "amplifier.h"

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
    const pair_parts tubes = amplifier_tubes(real->tubes.twice.count,
                                             &parts->output.probe[ANODE_PROBE], &parts->cathode);
    const pair_tangents t = pair_tangents_at(&tubes, real->rest);
    const lanes grid = octet_half(&t.grid_siemens, EVEN),
                anode = octet_half(&t.anode_siemens, EVEN);
    const lanes share = octet_half(&t.own_share, EVEN) + octet_half(&t.other_share, EVEN);
    parts->grid_siemens = channels_of(grid, grid);
    parts->anode_siemens = channels_of(anode, anode);
    parts->amps_per_unloaded_amp = channels_of(share, share);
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
