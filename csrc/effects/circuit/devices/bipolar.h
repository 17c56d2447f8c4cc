/* The Gummel-Poon transistor. Its emitter junction is in an even lane, and its collector junction
 * in the next. The equations are the same from either side, so each lane works out its own. */
#ifndef AFX_CIRCUIT_BIPOLAR_H
#define AFX_CIRCUIT_BIPOLAR_H

#include "junction.h"
#include "ports.h"

/* A function of both junctions, and its derivatives by this lane's voltage and by the other's. */
typedef struct {
    lanes value, by_own, by_other;
} surface;

typedef struct {
    lanes present;        /* 1 in a transistor's lanes */
    lanes early_per_volt; /* 1 / VAR, 1 / VAF */
    lanes knee_per_amp;   /* 1 / IKF, 1 / IKR */
    lanes roll_off;       /* NKF */
} bipolar_base;

/* The Early effect: 1 / q1 = 1 - vbe / VAR - vbc / VAF. */
INLINE surface early_effect(const bipolar_base *base, lanes v) {
    const lanes narrowing = v * base->early_per_volt;
    return (surface){base->present - narrowing - lanes_swap(narrowing), -base->early_per_volt,
                     -lanes_swap(base->early_per_volt)};
}

/* 2 / (1 + (1 + 4 q)^power). */
INLINE curve injection_share(lanes q, lanes power, bool any_power) {
    const lanes sum = lanes_max(1 + 4 * q, lanes_of(1e-9));
    const lanes root = any_power ? lanes_exp2(power * lanes_log2(sum)) : lanes_sqrt(sum);
    const lanes inverse = 1 / (sum + sum * root); /* one division serves value and slope */
    const lanes share = 2 * sum * inverse;
    return (curve){share, -4 * power * root * inverse * share};
}

/* The same for a power of a half, as its series. It is within 6e-7 for |q| < 0.04. */
INLINE curve small_injection_share(lanes q) {
    const lanes q2 = q * q;
    return (curve){((1 - q) + q2 * (2 - 5 * q)) + q2 * q2 * (14 - 42 * q),
                   (4 * q - 1) + q2 * (56 * q - 15)};
}

/* High injection: 1 / qb = (1 / q1) 2 / (1 + (1 + 4 q2)^NKF), with q2 = If / IKF + Ir / IKR. */
INLINE surface high_injection(const bipolar_base *base, surface early, curve ideal,
                              bool any_power) {
    const lanes own = ideal.value * base->knee_per_amp, q2 = own + lanes_swap(own);
    const bool small = !any_power && !lanes_any(lanes_above(lanes_abs(q2), lanes_of(0.04)));
    const curve share =
        small ? small_injection_share(q2) : injection_share(q2, base->roll_off, any_power);
    const lanes q2_slope = ideal.slope * base->knee_per_amp;
    return (surface){early.value * share.value,
                     early.by_own * share.value + (early.value * q2_slope) * share.slope,
                     early.by_other * share.value +
                         (early.value * lanes_swap(q2_slope)) * share.slope};
}

/* The current from collector to emitter: (If - Ir) / qb. */
INLINE void add_transport(port_response *out, curve ideal, surface per_qb) {
    const lanes net = ideal.value - lanes_swap(ideal.value);
    out->amps += net * per_qb.value;
    out->siemens[0] += ideal.slope * per_qb.value + net * per_qb.by_own;
    out->siemens[1] += net * per_qb.by_other - lanes_swap(ideal.slope) * per_qb.value;
}

typedef struct {
    lanes excess;                 /* XTF */
    lanes octaves_per_volt, amps; /* log2(e) / (1.44 VTF), and ITF */
} transit_bias;

/* The transit time grows with bias, as if If were If (1 + XTF e^(vbc / 1.44 VTF) w^2),
 * with w = If / (If + ITF). */
INLINE surface slowed(const transit_bias *bias, curve ideal, lanes v) {
    const lanes forward = lanes_max(ideal.value, lanes_of(0));
    const lanes w = forward / (forward + bias->amps + 1e-100);
    const lanes octaves = lanes_clamp(lanes_swap(v) * bias->octaves_per_volt, -100, 100);
    const lanes excess = bias->excess * lanes_exp2(octaves) * w * w;
    return (surface){ideal.value * (1 + excess), ideal.slope * (1 + excess * (3 - 2 * w)),
                     ideal.value * excess * LN_2 * bias->octaves_per_volt};
}

/* The emitter junction's diffusion charge: TF If / qb. */
INLINE void add_forward_transit(port_response *out, lanes tf_s, surface forward, surface per_qb) {
    const lanes charge = tf_s * forward.value, seconds = tf_s * per_qb.value;
    out->coulombs += charge * per_qb.value;
    out->farads[0] += seconds * forward.by_own + charge * per_qb.by_own;
    out->farads[1] += seconds * forward.by_other + charge * per_qb.by_other;
}

#endif
