/* Two sets of lanes as eight floats, for curves and whatever else needs no doubles.
 * tests/engine/test_fastmath.py holds each function to the error stated here. */
#ifndef AFX_OCTET_H
#define AFX_OCTET_H

#include <math.h>

#include "lanes.h"

typedef float octet __attribute__((vector_size(32), aligned(32)));
typedef uint32_t octet_bits __attribute__((vector_size(32), aligned(32)));
typedef int32_t octet_ints __attribute__((vector_size(32), aligned(32)));
typedef float quartet __attribute__((vector_size(16)));

INLINE octet octet_of(float x) { return (octet){x, x, x, x, x, x, x, x}; }

#ifdef AFX_AVX2

INLINE octet octet_join(lanes first, lanes second) {
    return _mm256_set_m128(_mm256_cvtpd_ps(second), _mm256_cvtpd_ps(first));
}
INLINE lanes lanes_widen(quartet x) { return _mm256_cvtps_pd(x); }
INLINE lanes octet_first(octet x) { return _mm256_cvtps_pd(_mm256_castps256_ps128(x)); }
INLINE lanes octet_second(octet x) { return _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)); }
INLINE octet_bits octet_above(octet a, octet b) { return (octet_bits)(a > b); }
INLINE octet octet_max(octet a, octet b) { return _mm256_max_ps(a, b); }
INLINE octet octet_min(octet a, octet b) { return _mm256_min_ps(a, b); }
INLINE octet octet_sqrt(octet x) { return _mm256_sqrt_ps(x); }

#else

INLINE octet octet_join(lanes first, lanes second) {
    const quartet a = __builtin_convertvector(first, quartet);
    const quartet b = __builtin_convertvector(second, quartet);
    return (octet){a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
}
INLINE lanes lanes_widen(quartet x) { return __builtin_convertvector(x, lanes); }
INLINE lanes octet_first(octet x) { return (lanes){x[0], x[1], x[2], x[3]}; }
INLINE lanes octet_second(octet x) { return (lanes){x[4], x[5], x[6], x[7]}; }

/* In halves, as lanes_above is. */
INLINE octet_bits octet_above(octet a, octet b) {
    __typeof__((quartet){0} > (quartet){0})
        low = (quartet){a[0], a[1], a[2], a[3]} > (quartet){b[0], b[1], b[2], b[3]},
        high = (quartet){a[4], a[5], a[6], a[7]} > (quartet){b[4], b[5], b[6], b[7]};
    return (octet_bits){low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]};
}
INLINE octet octet_max(octet a, octet b) {
    const octet_bits mask = octet_above(a, b);
    return (octet)((mask & (octet_bits)a) | (~mask & (octet_bits)b));
}
INLINE octet octet_min(octet a, octet b) {
    const octet_bits mask = octet_above(b, a);
    return (octet)((mask & (octet_bits)a) | (~mask & (octet_bits)b));
}
INLINE octet octet_sqrt(octet x) {
    UNROLL for (int k = 0; k < 8; k++) x[k] = sqrtf(x[k]);
    return x;
}

#endif

/* An octet in memory, whose halves are widened as they are read. */
typedef union {
    octet whole;
    quartet half[2];
} octet_halves;

INLINE lanes octet_half(const octet_halves *x, int half) { return lanes_widen(x->half[half]); }

/* As lanes_swap. */
INLINE octet octet_swap(octet x) { return (octet){x[1], x[0], x[3], x[2], x[5], x[4], x[7], x[6]}; }

INLINE octet octet_abs(octet x) { return (octet)((octet_bits)x & 0x7fffffff); }

/* The largest lane, in every lane. */
INLINE octet octet_largest(octet x) {
    x = octet_max(x, octet_swap(x));
    x = octet_max(x, (octet){x[2], x[3], x[0], x[1], x[6], x[7], x[4], x[5]});
    return octet_max(x, (octet){x[4], x[5], x[6], x[7], x[0], x[1], x[2], x[3]});
}

/* x where the mask is set, and 0 elsewhere. */
INLINE octet octet_where(octet_bits mask, octet x) { return (octet)(mask & (octet_bits)x); }

INLINE octet octet_clamp(octet x, float low, float high) {
    return octet_min(octet_max(x, octet_of(low)), octet_of(high));
}

/* 2^x for |x| <= 125, with a relative error under 4e-7. */
INLINE octet octet_exp2(octet x) {
    const float rounder = 0x1.8p23f; /* adding this leaves the nearest integer in the low bits */
    const octet whole = x + rounder;
    const octet f = x - (whole - rounder), f2 = f * f;
    const octet high =
        (0.240221197f + 0.0555071327f * f) + f2 * (0.00967554133f + 0.00132764720f * f);
    const octet fraction = (1.00000007f + 0.693146967f * f) + f2 * high;
    return (octet)((octet_bits)fraction + ((octet_bits)whole << 23));
}

/* log2(x) for normal x > 0, with an absolute error under 2e-7 * (1 + |log2(x)|). */
INLINE octet octet_log2(octet x) {
    const uint32_t root_half = 0x3f3504f3;
    const octet_bits shifted = (octet_bits)x - root_half;
    const octet exponent = __builtin_convertvector((octet_ints)shifted >> 23, octet);
    const octet f = (octet)((shifted & 0x7fffff) + root_half) - 1, f2 = f * f;
    const octet low = (1.44269477f - 0.721357150f * f) + f2 * (0.480939451f - 0.360087174f * f);
    const octet high = (0.286707285f - 0.250069368f * f) + f2 * (0.236891806f - 0.145745230f * f);
    return (exponent + f * low) + (f2 * f2 * f) * high;
}

#endif
