/* A real transformer: winding resistance and leakage on each side of an ideal one, the core's
 * loss and inductance across the primary, and the winding's capacitance across the secondary. */
#ifndef AFX_WDF_TRANSFORMER_H
#define AFX_WDF_TRANSFORMER_H

#include "tree.h"

typedef struct {
    double rp_ohms, lp_henries, rc_ohms, lm_henries, rs_ohms, ls_henries, cw_farads;
    double ratio; /* Ns/Np */
} transformer_parts;

enum { TRANSFORMER_STATES = 4, TRANSFORMER_BASS_STATES = 1 };

/* Lp, Ls and Cw shape only the treble. A model of the bass alone leaves them out. */
typedef enum { WHOLE_BAND, BASS_ONLY } transformer_band;

/* The primary, with `load` across the secondary. */
static inline wdf_port wdf_transformer(wdf_tree *tree, const transformer_parts *parts,
                                       transformer_band band, wdf_port load) {
    if (band == WHOLE_BAND) {
        load = wdf_parallel(tree, wdf_capacitor(tree, parts->cw_farads), load);
        load = wdf_series(tree, wdf_inductor(tree, parts->ls_henries), load);
    }
    wdf_port secondary = wdf_series(tree, wdf_resistor(tree, parts->rs_ohms), load);
    wdf_port core = wdf_ideal_transformer(tree, secondary, parts->ratio);
    core = wdf_parallel(tree, wdf_inductor(tree, parts->lm_henries), core);
    core = wdf_parallel(tree, wdf_resistor(tree, parts->rc_ohms), core);
    if (band == WHOLE_BAND) core = wdf_series(tree, wdf_inductor(tree, parts->lp_henries), core);
    return wdf_series(tree, wdf_resistor(tree, parts->rp_ohms), core);
}

/* A whole tree: a 600 ohm line into a terminated primary, and a probed load on the secondary. */
static inline void wdf_line_input(wdf_tree *tree, double rate_hz, double termination_ohms,
                                  const transformer_parts *parts, double load_ohms) {
    wdf_begin(tree, rate_hz, WDF_VOLTAGE_SOURCE);
    wdf_port load = wdf_probe(tree, wdf_resistor(tree, load_ohms));
    wdf_port primary = wdf_transformer(tree, parts, WHOLE_BAND, load);
    wdf_port terminated = wdf_parallel(tree, wdf_resistor(tree, termination_ohms), primary);
    wdf_series(tree, wdf_resistor(tree, 600), terminated);
}

#endif
