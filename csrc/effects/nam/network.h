/* One channel of a model of any architecture, at the model's rate and levels. */
#ifndef AFX_NAM_NETWORK_H
#define AFX_NAM_NETWORK_H

#include "lstm/lstm.h"
#include "wavenet/wavenet.h"

enum { CONVOLUTIONAL, RECURRENT };

/* Read only. analogfx/_models/nam/network.py packs it. */
typedef struct {
    int32_t family, plan_bytes;
    int32_t unused[14]; /* aligns the plan */
    unsigned char plan[];
} network;

static inline const lstm *lstm_in(const network *net) { return (const lstm *)net->plan; }

/* [main] 0 unless so many bytes hold a whole network. */
static inline size_t network_state_bytes(const network *net, size_t bytes) {
    if (bytes < sizeof *net || bytes - sizeof *net < (size_t)net->plan_bytes) return 0;
    return net->family == RECURRENT ? lstm_state_bytes(lstm_in(net), (size_t)net->plan_bytes)
                                    : wavenet_state_bytes(net->plan, (size_t)net->plan_bytes);
}

/* [audio thread] Bring a zeroed state to where silence leaves it. */
static inline void network_start(void *state, const network *net) {
    net->family == RECURRENT ? lstm_start(state, lstm_in(net)) : wavenet_start(state, net->plan);
}

/* [audio thread] In place. */
static void network_process(void *state, const network *net, float *samples, int count) {
    net->family == RECURRENT ? lstm_process(state, lstm_in(net), samples, count)
                             : wavenet_process(state, net->plan, samples, count);
}

#endif
