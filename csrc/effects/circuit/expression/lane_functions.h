/* The functions of B sources, on lanes. Each leaves its value in out[0] and its slope in out[1].
 * Both are finite for any argument under 1e100, and within about 1e-7 of the truth. */
#ifndef AFX_CIRCUIT_LANE_FUNCTIONS_H
#define AFX_CIRCUIT_LANE_FUNCTIONS_H

#include "program.h"

#define LARGEST_OCTAVES (LARGEST_EXPONENT * LOG2_E)

INLINE lane_bits lanes_positive(lanes x) { return lanes_above(x, lanes_of(0)); }
INLINE lane_bits lanes_nonzero(lanes x) { return lanes_positive(lanes_abs(x)); }

/* x, negated where `sign` is negative. */
INLINE lanes lanes_signed(lanes x, lanes sign) {
    return (lanes)((lane_bits)x ^ ((lane_bits)sign & 1ull << 63));
}

INLINE lanes lanes_sign(lanes x) {
    return lanes_where(lanes_nonzero(x), lanes_signed(lanes_of(1), x));
}

INLINE void sloped_abs(lanes out[2], lanes x) { out[0] = lanes_abs(x), out[1] = lanes_sign(x); }

INLINE void sloped_reciprocal(lanes out[2], lanes x) {
    const lanes y = 1 / (x + lanes_signed(lanes_of(1e-100), x));
    out[0] = lanes_where(lanes_nonzero(x), y) +
             lanes_where(~lanes_nonzero(x), lanes_of(1 / SMALLEST_DIVISOR));
    out[1] = lanes_where(lanes_nonzero(x), -y * y);
}

INLINE lanes lanes_root(lanes x) {
#ifdef AFX_AVX2
    return _mm256_sqrt_pd(x);
#else
    return (lanes){sqrt(x[0]), sqrt(x[1]), sqrt(x[2]), sqrt(x[3])};
#endif
}

INLINE void sloped_sqrt(lanes out[2], lanes x) {
    const lanes y = lanes_root(lanes_max(x, lanes_of(0)));
    out[0] = y, out[1] = lanes_where(lanes_positive(x), 0.5 / y);
}

/* The root and the division do not wait for each other. */
INLINE void sloped_reciprocal_root(lanes out[2], lanes x) {
    const lanes base = lanes_max(x, lanes_of(SMALLEST_DIVISOR * SMALLEST_DIVISOR));
    const lanes inverse = 1 / base, y = lanes_root(base) * inverse;
    out[0] = y, out[1] = y * lanes_where(lanes_positive(x), -0.5 * inverse);
}

INLINE void sloped_exp(lanes out[2], lanes x) {
    out[0] = out[1] = lanes_exp2(lanes_clamp(x * LOG2_E, -LARGEST_OCTAVES, LARGEST_OCTAVES));
}

INLINE void sloped_ln(lanes out[2], lanes x) {
    out[0] = LN_2 * lanes_log2(lanes_max(x, lanes_of(SMALLEST_BASE)));
    out[1] = lanes_where(lanes_above(x, lanes_of(1e-100)), 1 / x);
}

/* e^(-rate |x|). */
INLINE lanes lanes_decay(lanes x, double rate) {
    return lanes_exp2(lanes_max(lanes_abs(x) * (-rate * LOG2_E), lanes_of(-LARGEST_OCTAVES)));
}

INLINE void sloped_tanh(lanes out[2], lanes x) {
    const lanes decay = lanes_decay(x, 2), share = 1 / (1 + decay);
    out[0] = lanes_signed(1 - decay, x) * share, out[1] = (4 * decay) * (share * share);
}

/* ln(1 + e^x). The polynomial is ln(1 + d) / d for d up to 1, within 4e-8. */
INLINE void sloped_softplus(lanes out[2], lanes x) {
    const lanes d = lanes_decay(x, 1), d2 = d * d, d4 = d2 * d2;
    const lanes low =
        (0.99999996515992 - 0.49999435690455 * d) + d2 * (0.33317934321996 - 0.24833945456865 * d);
    const lanes high = (0.19071309583389 - 0.13590600235428 * d) +
                       d2 * ((0.07738073837895 - 0.02899195639023 * d) + 0.00510582579982 * d2);
    out[0] = (lanes_max(x, lanes_of(0)) + d * low) + (d4 * d) * high;
    out[1] = lanes_select(lanes_positive(x), lanes_of(1), d) / (1 + d);
}

/* max(x, 0)^power. */
INLINE void sloped_ramp_power(lanes out[2], lanes x, lanes power) {
    const lanes base = lanes_max(x, lanes_of(1e-100));
    const lanes octaves = lanes_clamp(power * lanes_log2(base), -LARGEST_OCTAVES, LARGEST_OCTAVES);
    const lanes y = lanes_exp2(octaves);
    out[0] = y, out[1] = y * lanes_where(lanes_above(x, lanes_of(1e-100)), power / base);
}

INLINE void sloped_unsigned_power(lanes out[2], lanes x, lanes power) {
    sloped_ramp_power(out, lanes_abs(x), power);
    out[1] = lanes_signed(out[1], x);
}

INLINE void sloped_signed_power(lanes out[2], lanes x, lanes power) {
    sloped_ramp_power(out, lanes_abs(x), power);
    out[0] = lanes_where(lanes_nonzero(x), lanes_signed(out[0], x));
}

static inline void sloped_lines(lanes out[2], const lanes *x, const double *points, int pairs) {
    for (int k = 0; k < LANES; k++) {
        double slope;
        out[0][k] = along_lines((*x)[k], points, pairs, &slope);
        out[1][k] = slope;
    }
}

/* The rarer functions, by libm and with no slope. Idle lanes mostly repeat their neighbours. */
static inline void lane_by_lane(lanes *out, operation what, const lanes *a, const lanes *b) {
    for (int k = 0; k < LANES; k++) {
        const bool repeats =
            k && (*a)[k] == (*a)[k - 1] && (what != OP_ATAN2 || (*b)[k] == (*b)[k - 1]);
        (*out)[k] = repeats ? (*out)[k - 1] : exactly(what, (*a)[k], (*b)[k]);
    }
}

#endif
