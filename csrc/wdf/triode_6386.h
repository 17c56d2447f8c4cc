/* The 6386 remote-cutoff triode, whose gain falls smoothly as its grid goes down. */
#ifndef AFX_WDF_TRIODE_6386_H
#define AFX_WDF_TRIODE_6386_H

#include "../dsp/fastmath.h"

/* A tube near one point: its anode current, and the slopes against grid and anode voltage. */
typedef struct {
    lanes current_a, grid_siemens, anode_siemens;
} triode_point;

/* [audio thread] `count` triodes in parallel (Raffensperger 2012, eq. 1). The formula holds for
 * vgk <= 0 and vak > 0; beyond those, and beyond any voltage a tube survives, it is held flat. */
INLINE triode_point triode_6386(lanes grid_v, lanes anode_v, double count) {
    const lanes vgk = lanes_clamp(grid_v, -1e3, 0), vak = lanes_clamp(anode_v, 1e-3, 1e4);
    const lanes bias = 0.5 - 0.1 * vgk;
    const lanes cutoff = lanes_exp2(-0.03922 * LOG2_E * vak - 0.2 * LOG2_E * vgk);
    const lanes over_knee = 1 / (0.5 + cutoff), cutoff_share = cutoff * over_knee;
    const lanes power_law = lanes_exp2(2.383 * lanes_log2(vak) - 1.8 * lanes_log2(bias));
    const lanes current_a = (count * 3.981e-8 * over_knee) * power_law;
    const lanes grid_slope = 0.18 / bias + 0.2 * cutoff_share;
    return (triode_point){
        .current_a = current_a,
        .grid_siemens =
            current_a * lanes_select(lanes_above(grid_v, lanes_of(0)), lanes_of(0), grid_slope),
        .anode_siemens = current_a * (2.383 / vak + 0.03922 * cutoff_share),
    };
}

#endif
