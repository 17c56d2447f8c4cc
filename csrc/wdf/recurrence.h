/* A tree whose parts never change, with its matrix in companion form. The probes read as before,
 * but a step takes 2n + 1 products and not (n + 1)^2. The states are no longer the parts' waves:
 * they are one signal's last n values, the newest last. */
#ifndef AFX_WDF_RECURRENCE_H
#define AFX_WDF_RECURRENCE_H

#include "network.h"

typedef struct {
    lanes feedback[WDF_MAX_STATES];
    wdf_row probe[WDF_MAX_PROBES];
} wdf_recurrence;

/* [audio thread] By the method of Faddeev and LeVerrier. `adjugate` holds, column by column, each
 * term in turn of the adjugate of (z - matrix), and the traces give its determinant. */
static void wdf_make_recurrence(wdf_recurrence *recurrence, const wdf_tree *tree) {
    const int states = tree->states;
    wdf_network network;
    wdf_flatten(&network, tree);
    lanes adjugate[WDF_MAX_STATES][WDF_MAX_STATES] = {{{0}}};
    for (int k = 0; k < states; k++) adjugate[k][k] = lanes_of(1);

    for (int age = 1; age <= states; age++) {
        for (int p = 0; p < tree->probes; p++) {
            lanes weight = lanes_of(0);
            for (int k = 0; k < states; k++) {
                weight += wdf_unforced(&network.probe[p], states, adjugate[k]) *
                          network.state[k].from_source;
            }
            recurrence->probe[p].from_state[states - age] = weight;
            recurrence->probe[p].from_source = network.probe[p].from_source;
        }
        lanes trace = lanes_of(0);
        for (int k = 0; k < states; k++) {
            wdf_advance(&network, states, adjugate[k], lanes_of(0));
            trace += adjugate[k][k];
        }
        recurrence->feedback[states - age] = trace / (double)age;
        for (int k = 0; k < states; k++) adjugate[k][k] -= trace / (double)age;
    }
}

/* One sample. Returns the first probe's voltage. */
INLINE lanes wdf_recur(const wdf_recurrence *recurrence, int states, lanes state[], lanes source) {
    const lanes probe_v = wdf_value(&recurrence->probe[0], states, state, source);
    lanes unforced = recurrence->feedback[0] * state[0];
    UNROLL for (int k = 1; k < states; k++) {
        unforced += recurrence->feedback[k] * state[k];
        state[k - 1] = state[k];
    }
    state[states - 1] = unforced + source;
    return probe_v;
}

#endif
