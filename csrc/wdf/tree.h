/* A linear circuit as a wave digital filter (Fettweis 1986): parts at the leaves, adaptors above
 * them and a source at the root. A port of resistance R with voltage v and inward current i is hit
 * by the wave a = v + R i, and reflects b = v - R i.
 *
 * A tree lives on the stack while a knob moves. network.h runs it to get the matrix that plays. */
#ifndef AFX_WDF_TREE_H
#define AFX_WDF_TREE_H

#include <complex.h>

#include "dsp/fastmath.h"

enum { WDF_MAX_PORTS = 32, WDF_MAX_STATES = 5, WDF_MAX_PROBES = 2 };

typedef enum {
    WDF_RESISTOR,
    WDF_CAPACITOR,
    WDF_INDUCTOR,
    WDF_SERIES,
    WDF_PARALLEL,
    WDF_TRANSFORMER,
} wdf_kind;

typedef enum { WDF_VOLTAGE_SOURCE, WDF_CURRENT_SOURCE } wdf_source;

/* A port's place in its tree. Children come before their parents, and the root comes last. */
typedef int wdf_port;

typedef struct {
    wdf_kind kind;
    double ohms;
    double share; /* an adaptor's weight on `first`, or a transformer's Ns/Np */
    wdf_port first, second;
    int state;
} wdf_node;

typedef struct {
    double period_s;
    wdf_source source;
    int ports, states, probes;
    wdf_port probe[WDF_MAX_PROBES];
    wdf_node node[WDF_MAX_PORTS];
} wdf_tree;

static inline void wdf_begin(wdf_tree *tree, double rate_hz, wdf_source source) {
    tree->period_s = 1 / rate_hz;
    tree->source = source;
    tree->ports = tree->states = tree->probes = 0;
}

static inline wdf_port wdf_add(wdf_tree *tree, wdf_node node) {
    tree->node[tree->ports] = node;
    return tree->ports++;
}

static inline wdf_port wdf_resistor(wdf_tree *tree, double ohms) {
    return wdf_add(tree, (wdf_node){.kind = WDF_RESISTOR, .ohms = ohms});
}

static inline wdf_port wdf_capacitor(wdf_tree *tree, double farads) {
    double ohms = tree->period_s / (2 * farads);
    return wdf_add(tree, (wdf_node){.kind = WDF_CAPACITOR, .ohms = ohms, .state = tree->states++});
}

static inline wdf_port wdf_inductor(wdf_tree *tree, double henries) {
    double ohms = 2 * henries / tree->period_s;
    return wdf_add(tree, (wdf_node){.kind = WDF_INDUCTOR, .ohms = ohms, .state = tree->states++});
}

static inline wdf_port wdf_series(wdf_tree *tree, wdf_port first, wdf_port second) {
    double r1 = tree->node[first].ohms, r2 = tree->node[second].ohms;
    return wdf_add(tree, (wdf_node){WDF_SERIES, r1 + r2, r1 / (r1 + r2), first, second, 0});
}

static inline wdf_port wdf_parallel(wdf_tree *tree, wdf_port first, wdf_port second) {
    double r1 = tree->node[first].ohms, r2 = tree->node[second].ohms, share = r2 / (r1 + r2);
    return wdf_add(tree, (wdf_node){WDF_PARALLEL, r1 * share, share, first, second, 0});
}

/* The primary of an ideal transformer whose turns ratio is Ns/Np. */
static inline wdf_port wdf_ideal_transformer(wdf_tree *tree, wdf_port secondary, double ratio) {
    double ohms = tree->node[secondary].ohms / (ratio * ratio);
    return wdf_add(tree, (wdf_node){WDF_TRANSFORMER, ohms, ratio, secondary, 0, 0});
}

/* Make a port's voltage the tree's next output. */
static inline wdf_port wdf_probe(wdf_tree *tree, wdf_port port) {
    return tree->probe[tree->probes++] = port;
}

/* One sample of four independent runs: waves go up to the source and come back down. */
static inline void wdf_run(const wdf_tree *tree, lanes state[], lanes source, lanes probe_v[]) {
    lanes a[WDF_MAX_PORTS], b[WDF_MAX_PORTS];
    const wdf_port root = tree->ports - 1;

    for (wdf_port port = 0; port <= root; port++) {
        const wdf_node *node = &tree->node[port];
        const wdf_port one = node->first, two = node->second;
        switch (node->kind) {
        case WDF_RESISTOR: b[port] = lanes_of(0); break;
        case WDF_CAPACITOR: b[port] = state[node->state]; break;
        case WDF_INDUCTOR: b[port] = -state[node->state]; break;
        case WDF_SERIES: b[port] = b[one] + b[two]; break;
        case WDF_PARALLEL: b[port] = b[two] + node->share * (b[one] - b[two]); break;
        case WDF_TRANSFORMER: b[port] = b[one] / node->share; break;
        }
    }

    a[root] = tree->source == WDF_VOLTAGE_SOURCE ? 2 * source - b[root]
                                                 : b[root] + 2 * tree->node[root].ohms * source;

    for (wdf_port port = root; port >= 0; port--) {
        const wdf_node *node = &tree->node[port];
        const wdf_port one = node->first, two = node->second;
        switch (node->kind) {
        case WDF_RESISTOR: break;
        case WDF_CAPACITOR:
        case WDF_INDUCTOR: state[node->state] = a[port]; break;
        case WDF_SERIES:
            a[one] = b[one] + node->share * (a[port] - b[port]);
            a[two] = a[port] - a[one];
            break;
        case WDF_PARALLEL:
            a[one] = a[port] + b[port] - b[one];
            a[two] = a[port] + b[port] - b[two];
            break;
        case WDF_TRANSFORMER: a[one] = a[port] * node->share; break;
        }
    }

    for (int k = 0; k < tree->probes; k++) {
        probe_v[k] = 0.5 * (a[tree->probe[k]] + b[tree->probe[k]]);
    }
}

/* A probe's volts for one volt or ampere of the source, in the analogue circuit. */
static inline double complex wdf_response(const wdf_tree *tree, int probe, double freq_hz) {
    const double complex s = I * PI * freq_hz * tree->period_s; /* in units of 2 / period */
    const wdf_port root = tree->ports - 1;
    double complex z[WDF_MAX_PORTS], v[WDF_MAX_PORTS];

    for (wdf_port port = 0; port <= root; port++) {
        const wdf_node *node = &tree->node[port];
        const wdf_port one = node->first, two = node->second;
        switch (node->kind) {
        case WDF_RESISTOR: z[port] = node->ohms; break;
        case WDF_CAPACITOR: z[port] = node->ohms / s; break;
        case WDF_INDUCTOR: z[port] = node->ohms * s; break;
        case WDF_SERIES: z[port] = z[one] + z[two]; break;
        case WDF_PARALLEL: z[port] = z[one] * z[two] / (z[one] + z[two]); break;
        case WDF_TRANSFORMER: z[port] = z[one] / (node->share * node->share); break;
        }
    }

    v[root] = tree->source == WDF_VOLTAGE_SOURCE ? 1 : z[root];

    for (wdf_port port = root; port >= 0; port--) {
        const wdf_node *node = &tree->node[port];
        const wdf_port one = node->first, two = node->second;
        if (node->kind == WDF_SERIES) {
            v[one] = v[port] * z[one] / z[port];
            v[two] = v[port] - v[one];
        } else if (node->kind == WDF_PARALLEL) {
            v[one] = v[two] = v[port];
        } else if (node->kind == WDF_TRANSFORMER) {
            v[one] = v[port] * node->share;
        }
    }
    return v[tree->probe[probe]];
}

#endif
