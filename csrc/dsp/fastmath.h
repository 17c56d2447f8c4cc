/* Elementary functions on lanes, as minimax polynomials. They are summed in pairs (Estrin's
 * scheme), because the circuits wait on the result and not on the count of operations.
 * tests/engine/test_fastmath.py holds each to the error stated here. */
#ifndef AFX_FASTMATH_H
#define AFX_FASTMATH_H

#include <math.h>

#include "lanes.h"

#define PI 3.14159265358979323846
#define LN_2 0.69314718055994530942
#define LOG2_E 1.44269504088896340736

static inline double from_db(double level_db) { return exp2(level_db * 0.16609640474436813); }

/* 2^x for |x| <= 1000, with a relative error under 3e-9. */
INLINE lanes lanes_exp2(lanes x) {
    const double rounder = 0x1.8p52; /* adding this leaves the nearest integer in the low bits */
    lanes whole = x + rounder;
    lanes f = x - (whole - rounder), f2 = f * f;
    lanes low = (1 + 0.693147202858583 * f) + f2 * (0.240226479134312 + 0.0555033246288283 * f);
    lanes high = (0.00961843735356534 + 0.00133988778601458 * f) + 0.00015353371462512 * f2;
    return (lanes)((lane_bits)(low + f2 * f2 * high) + ((lane_bits)whole << 52));
}

/* log2(x) for normal x > 0, with an absolute error under 6e-8. */
INLINE lanes lanes_log2(lanes x) {
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    lane_bits shifted = (lane_bits)x + (one - root_half);
    lanes exponent = (lanes)(shifted >> 52 | (lane_bits)lanes_of(0x1p52)) - (0x1p52 + 1023);
    lanes f = (lanes)((shifted & ((1ull << 52) - 1)) + root_half) - 1, f2 = f * f;
    lanes low = (1.44269477237936 - 0.721357149937019 * f) +
                f2 * (0.480939450608864 - 0.360087173937412 * f);
    lanes high = (0.286707284813292 - 0.250069368118125 * f) +
                 f2 * (0.236891805805251 - 0.145745229703324 * f);
    return (exponent + f * low) + (f2 * f2 * f) * high;
}

/* x^power for normal x > 0, with a relative error under 5e-8 * |power| + 3e-9. */
INLINE lanes lanes_pow(lanes x, double power) { return lanes_exp2(power * lanes_log2(x)); }

/* ln(1 + e^x) for any x, with an absolute error under 1e-5; from -16 up, also within 0.05%.
 * The polynomial is the eighth root of ln(1 + e^-|x|), which is nearly straight. */
INLINE lanes lanes_softplus(lanes x) {
    lanes t = lanes_min(lanes_abs(x), lanes_of(16)), t2 = t * t, t4 = t2 * t2;
    lanes low =
        (0.95521798507 - 0.0860990505459 * t) + t2 * (-0.00573511812679 + 0.00136530433377 * t);
    lanes middle = (0.000335811973801 - 0.000171915581818 * t) +
                   t2 * (3.33117776438e-05 - 3.76294883358e-06 * t);
    lanes high = (2.66059133708e-07 - 1.16179840892e-08 * t) +
                 t2 * (2.87135730037e-10 - 3.07637660438e-12 * t);
    lanes root = (low + t4 * middle) + t4 * t4 * high;
    root *= root;
    root *= root;
    return root * root + lanes_max(x, lanes_of(0));
}

#endif
