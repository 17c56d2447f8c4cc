/* A base resistance that falls from RB to RBM as the current grows. The transistor's junctions are
 * in lanes 0 and 1. RB is a plain resistor, and lane 2 passes what flows beyond its current. */
#ifndef AFX_CIRCUIT_BASE_RESISTANCE_H
#define AFX_CIRCUIT_BASE_RESISTANCE_H

#include "bipolar.h"

typedef struct {
    double least_ohms, span_ohms; /* RBM, and RB - RBM */
    double siemens;               /* 1 / RB */
    double per_amp;               /* 144 / (pi^2 IRB), or 0 */
} base_resistance;

/* Current crowding: 3 (tan z - z) / (z tan^2 z), where z^2 = w pi^2 / 4, w = (s - 1) / (s + 1) and
 * s^2 = 1 + 144 Ib / (pi^2 IRB). The polynomial in w is within 6e-5 of it. Lane 0 has the result.
 */
INLINE surface crowding(double per_amp, const port_response *out) {
    const lanes base_amps = out->amps + lanes_swap(out->amps);
    const lanes base_siemens = lanes_where(lanes_above(base_amps, lanes_of(0)),
                                           out->siemens[0] + lanes_swap(out->siemens[1]));
    const lanes s = lanes_sqrt(1 + per_amp * lanes_max(base_amps, lanes_of(0)));
    const lanes rest = 2 / (s + 1), w = 1 - rest;
    const lanes fit = 1 + w * (0.34344021 + w * (0.09940075 + w * 0.05535399));
    const lanes fit_slope = 0.34344021 + w * (2 * 0.09940075 + w * 3 * 0.05535399);
    const lanes by_amps = (rest * fit_slope - fit) * (per_amp / 4) * rest * rest / s;
    return (surface){rest * fit, by_amps * base_siemens, by_amps * lanes_swap(base_siemens)};
}

/* r = RBM + (RB - RBM) x, where x is the crowding if there is an IRB, and otherwise 1 / qb. */
INLINE void add_base_resistance(port_response *out, const base_resistance *base, surface per_qb,
                                lanes v) {
    const surface x = base->per_amp > 0 ? crowding(base->per_amp, out) : per_qb;
    const double part = x.value[0] > 1e-6 ? x.value[0] : 1e-6;
    const double siemens = 1 / (base->least_ohms + base->span_ohms * part);
    const double by_x = -v[2] * siemens * siemens * base->span_ohms;
    out->amps += (lanes){0, 0, v[2] * (siemens - base->siemens)};
    out->siemens[0] += (lanes){0, 0, siemens - base->siemens};
    out->siemens[2] += (lanes){0, 0, by_x * x.by_own[0]};
    out->siemens[3] += (lanes){0, 0, by_x * x.by_other[0]};
}

#endif
