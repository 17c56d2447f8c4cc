/* Triodes, eight at a time. Each model gives the anode current and its analytic slopes. */
#ifndef AFX_WDF_TRIODE_H
#define AFX_WDF_TRIODE_H

#include "../dsp/fastmath.h"
#include "../dsp/octet.h"

/* Tubes near one point: the anode current, and its slopes against grid and anode voltage. */
typedef struct {
    octet current_a, grid_siemens, anode_siemens;
} triode_points;

typedef struct {
    octet over_mu, ex, two_over_kg1, kp, over_kp, kvb;
} koren_parts;

/* [audio thread] Koren's triode (1996). Beyond any voltage that a tube survives it is held flat. */
INLINE triode_points triode_koren(const koren_parts *tube, octet grid_v, octet anode_v) {
    const octet vgk = octet_clamp(grid_v, -1e3f, 1e3f), vak = octet_clamp(anode_v, 1e-3f, 1e4f);
    const octet over_root = 1 / octet_sqrt(tube->kvb + vak * vak);
    const octet z = (tube->kp * vgk) * over_root + tube->kp * tube->over_mu;
    const octet tail = octet_exp2(octet_max((float)-LOG2_E * octet_abs(z), octet_of(-40)));
    const octet softplus = octet_max(z, octet_of(0)) + (float)LN_2 * octet_log2(1 + tail);
    const octet positive = octet_where(octet_above(z, octet_of(0)), octet_of(1));
    const octet sigmoid = octet_max(positive, tail) / (1 + tail);

    const octet e1 = octet_max((vak * tube->over_kp) * softplus, octet_of(1e-9f));
    const octet current_a = tube->two_over_kg1 * octet_exp2(tube->ex * octet_log2(e1));
    const octet e1_per_grid_v = vak * over_root * sigmoid;
    const octet e1_per_anode_v =
        softplus * tube->over_kp - e1_per_grid_v * (vgk * vak * over_root * over_root);
    const octet slope = tube->ex / e1;
    return (triode_points){current_a, current_a * (slope * e1_per_grid_v),
                           current_a * (slope * e1_per_anode_v)};
}

#endif
