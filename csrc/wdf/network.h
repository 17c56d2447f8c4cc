/* A tree flattened into a small matrix. It computes the same waves, but each new state is one sum
 * of products instead of the end of a walk up and down the tree.
 *
 * Each function takes the number of states, which must be a constant for its loops to unroll. */
#ifndef AFX_WDF_NETWORK_H
#define AFX_WDF_NETWORK_H

#include "tree.h"

typedef struct {
    lanes from_source, from_state[WDF_MAX_STATES];
} wdf_row;

typedef struct {
    wdf_row state[WDF_MAX_STATES], probe[WDF_MAX_PROBES];
} wdf_network;

static inline void wdf_set_column(wdf_row *row, int column, int states, double value) {
    *(column == states ? &row->from_source : &row->from_state[column]) = lanes_of(value);
}

/* [audio thread] Each column is the tree's answer to one state, or the source, set to one. */
static inline void wdf_flatten(wdf_network *network, const wdf_tree *tree) {
    const int states = tree->states;
    for (int first = 0; first <= states; first += LANES) {
        lanes unit[WDF_MAX_STATES + 1] = {{0}}, probe_v[WDF_MAX_PROBES];
        const int columns = states + 1 - first < LANES ? states + 1 - first : LANES;
        for (int lane = 0; lane < columns; lane++) unit[first + lane][lane] = 1;
        wdf_run(tree, unit, unit[states], probe_v);
        for (int lane = 0; lane < columns; lane++) {
            for (int k = 0; k < states; k++) {
                wdf_set_column(&network->state[k], first + lane, states, unit[k][lane]);
            }
            for (int k = 0; k < tree->probes; k++) {
                wdf_set_column(&network->probe[k], first + lane, states, probe_v[k][lane]);
            }
        }
    }
}

INLINE void wdf_blend_row(wdf_row *row, int states, lanes keep, const wdf_row *other, lanes take) {
    row->from_source = keep * row->from_source + take * other->from_source;
    UNROLL for (int k = 0; k < states; k++) {
        row->from_state[k] = keep * row->from_state[k] + take * other->from_state[k];
    }
}

/* network = keep * network + take * other, for a network with one probe. */
INLINE void wdf_blend(wdf_network *network, int states, lanes keep, const wdf_network *other,
                      lanes take) {
    UNROLL for (int k = 0; k < states; k++) {
        wdf_blend_row(&network->state[k], states, keep, &other->state[k], take);
    }
    wdf_blend_row(&network->probe[0], states, keep, &other->probe[0], take);
}

/* A row's value with the source at zero. For the root's probe under a current source this is the
 * wave that it reflects: its voltage is this plus `from_source` ohms times the current. */
INLINE lanes wdf_unforced(const wdf_row *row, int states, const lanes state[]) {
    lanes sum = row->from_state[0] * state[0];
    UNROLL for (int k = 1; k < states; k++) sum += row->from_state[k] * state[k];
    return sum;
}

/* The source comes last in the sum, because it is the last to be known. */
INLINE lanes wdf_value(const wdf_row *row, int states, const lanes state[], lanes source) {
    return row->from_source * source + wdf_unforced(row, states, state);
}

INLINE void wdf_advance(const wdf_network *network, int states, lanes state[], lanes source) {
    lanes next[WDF_MAX_STATES];
    UNROLL for (int k = 0; k < states; k++) {
        next[k] = wdf_value(&network->state[k], states, state, source);
    }
    UNROLL for (int k = 0; k < states; k++) state[k] = next[k];
}

/* One sample. Returns the first probe's voltage. */
INLINE lanes wdf_step(const wdf_network *network, int states, lanes state[], lanes source) {
    lanes probe_v = wdf_value(&network->probe[0], states, state, source);
    wdf_advance(network, states, state, source);
    return probe_v;
}

#endif
