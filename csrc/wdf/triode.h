/* Triodes, eight at a time. Each model gives the anode current and its analytic slopes. */
#ifndef AFX_WDF_TRIODE_H
#define AFX_WDF_TRIODE_H

#include "dsp/fastmath.h"
#include "dsp/octet.h"

/* Tubes near one point: the anode current, and its slopes against grid and anode voltage. */
typedef struct {
    octet current_a, grid_siemens, anode_siemens;
} triode_points;

/* x^0.383, within 4e-6 from 20 to 600. Square roots take few instructions, and they leave only
 * x^0.008, which is nearly straight against the eighth root. */
INLINE octet power_0_383(octet x) {
    const octet fourth = octet_sqrt(octet_sqrt(x)), eighth = octet_sqrt(fourth);
    const octet rest = (0.00336017154f * eighth - 0.0279433612f) * eighth + 0.104862813f;
    return (fourth * eighth) * (rest * eighth + 0.920525415f);
}

/* x^0.2, within 1e-5 from 0.5 to 15. */
INLINE octet power_0_2(octet x) {
    const octet s = octet_sqrt(octet_sqrt(x));
    return (((0.0562519776f - 0.00710843542f * s) * s - 0.205870286f) * s + 1.07153913f) * s +
           0.0851842812f;
}

/* [audio thread] `count` 6386s in parallel: a remote-cutoff triode, whose gain falls smoothly as
 * its grid goes down. This is eq. 1 of Raffensperger (2012), with bias = 0.5 - 0.1 vgk:
 *
 *     3.981e-8 vak^2.383 / (bias^1.8 (0.5 + exp(-0.03922 vak - 0.2 vgk)))
 *
 * It holds for vgk <= 0 and vak > 0. Beyond those, and beyond any voltage that a tube survives,
 * it is held flat. */
INLINE triode_points triode_6386(octet grid_v, octet anode_v, octet count) {
    const octet vgk = octet_clamp(grid_v, -400, 0), vak = octet_clamp(anode_v, 1e-3f, 2e3f);
    const octet bias = 0.5f - 0.1f * vgk, over_bias = 1 / bias;
    const octet cutoff = octet_exp2((float)(-0.03922 * LOG2_E) * vak - (float)(0.2 * LOG2_E) * vgk);
    const octet over_knee = 1 / (0.5f + cutoff), cutoff_share = cutoff * over_knee;
    const octet powers = (3.981e-8f * count * vak) * (over_bias * over_bias) * power_0_2(bias);
    const octet siemens = powers * power_0_383(vak) * over_knee, current_a = siemens * vak;
    const octet grid_slope = 0.18f * over_bias + 0.2f * cutoff_share;
    return (triode_points){
        .current_a = current_a,
        .grid_siemens = current_a * octet_where(octet_above(octet_of(0), grid_v), grid_slope),
        .anode_siemens = siemens * (2.383f + 0.03922f * vak * cutoff_share),
    };
}

typedef struct {
    octet over_mu, ex, two_over_kg1, kp, over_kp, kvb;
} koren_parts;

/* The one voltage that stands for grid and anode in Koren's triode (1996), and its slopes. */
typedef struct {
    octet volts, per_grid_v, per_anode_v;
} koren_e1;

/* [audio thread] Beyond any voltage that a tube survives, it is held flat. */
INLINE koren_e1 koren_e1_at(const koren_parts *tube, octet grid_v, octet anode_v) {
    const octet vgk = octet_clamp(grid_v, -1e3f, 1e3f), vak = octet_clamp(anode_v, 1e-3f, 1e4f);
    const octet over_root = 1 / octet_sqrt(tube->kvb + vak * vak);
    const octet z = (tube->kp * vgk) * over_root + tube->kp * tube->over_mu;
    const octet tail = octet_exp2(octet_max((float)-LOG2_E * octet_abs(z), octet_of(-40)));
    const octet softplus = octet_max(z, octet_of(0)) + (float)LN_2 * octet_log2(1 + tail);
    const octet positive = octet_where(octet_above(z, octet_of(0)), octet_of(1));
    const octet sigmoid = octet_max(positive, tail) / (1 + tail);

    const octet per_grid_v = vak * over_root * sigmoid;
    return (koren_e1){
        .volts = octet_max((vak * tube->over_kp) * softplus, octet_of(1e-9f)),
        .per_grid_v = per_grid_v,
        .per_anode_v = softplus * tube->over_kp - per_grid_v * (vgk * vak * over_root * over_root),
    };
}

/* [audio thread] */
INLINE triode_points triode_koren(const koren_parts *tube, koren_e1 e1) {
    const octet current_a = tube->two_over_kg1 * octet_exp2(tube->ex * octet_log2(e1.volts));
    const octet slope = tube->ex / e1.volts;
    return (triode_points){current_a, current_a * (slope * e1.per_grid_v),
                           current_a * (slope * e1.per_anode_v)};
}

#endif
