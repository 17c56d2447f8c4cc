/* Four doubles that are computed together: four channels, or the push and pull of two.
 * Doubles, because a 25 s release at 192 kHz moves by less than a float can count. */
#ifndef AFX_LANES_H
#define AFX_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE static __attribute__((noinline, unused))
#define UNROLL _Pragma("GCC unroll 16")
#define UNROLL_4 _Pragma("GCC unroll 4")
#define UNLIKELY(condition) __builtin_expect(condition, 0)

#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* unrolling is a hint, which it may decline */
#endif

enum { LANES = 4 };

typedef double lanes __attribute__((vector_size(32), aligned(32)));
typedef uint64_t lane_bits __attribute__((vector_size(32), aligned(32)));

INLINE lanes lanes_of(double x) { return (lanes){x, x, x, x}; }

/* Each lane's neighbour: pull for push, or right for left. */
INLINE lanes lanes_swap(lanes x) { return (lanes){x[1], x[0], x[3], x[2]}; }
INLINE lanes lanes_swap_halves(lanes x) { return (lanes){x[2], x[3], x[0], x[1]}; }

INLINE lanes lanes_abs(lanes x) { return (lanes)((lane_bits)x & ~(1ull << 63)); }

INLINE lanes lanes_select(lane_bits mask, lanes yes, lanes no) {
    return (lanes)((mask & (lane_bits)yes) | (~mask & (lane_bits)no));
}

/* x where the mask is set, and 0 elsewhere. */
INLINE lanes lanes_where(lane_bits mask, lanes x) { return (lanes)(mask & (lane_bits)x); }

/* Where `a` is not a number, the comparison is false, and min and max give `b`. */
#ifdef AFX_AVX2

INLINE lane_bits lanes_above(lanes a, lanes b) { return (lane_bits)(a > b); }
INLINE lanes lanes_max(lanes a, lanes b) { return _mm256_max_pd(a, b); }
INLINE lanes lanes_min(lanes a, lanes b) { return _mm256_min_pd(a, b); }
INLINE lanes lanes_sqrt(lanes x) { return _mm256_sqrt_pd(x); }
INLINE bool lanes_any(lane_bits mask) { return _mm256_movemask_pd((lanes)mask); }

#else

/* In halves: GCC compares a vector that is wider than the CPU's one lane at a time. */
INLINE lane_bits lanes_above(lanes a, lanes b) {
    typedef double half __attribute__((vector_size(16)));
    __typeof__((half){0} > (half){0}) low = (half){a[0], a[1]} > (half){b[0], b[1]},
                                      high = (half){a[2], a[3]} > (half){b[2], b[3]};
    return (lane_bits){low[0], low[1], high[0], high[1]};
}
INLINE lanes lanes_max(lanes a, lanes b) { return lanes_select(lanes_above(a, b), a, b); }
INLINE lanes lanes_min(lanes a, lanes b) { return lanes_select(lanes_above(b, a), a, b); }
INLINE lanes lanes_sqrt(lanes x) { return (lanes){sqrt(x[0]), sqrt(x[1]), sqrt(x[2]), sqrt(x[3])}; }
INLINE bool lanes_any(lane_bits mask) { return mask[0] | mask[1] | mask[2] | mask[3]; }

#endif

INLINE lanes lanes_clamp(lanes x, double low, double high) {
    return lanes_min(lanes_max(x, lanes_of(low)), lanes_of(high));
}

/* The largest lane, in every lane. */
INLINE lanes lanes_largest(lanes x) {
    x = lanes_max(x, lanes_swap(x));
    return lanes_max(x, lanes_swap_halves(x));
}

/* The sum of the lanes, in every lane. */
INLINE lanes lanes_sum(lanes x) {
    x += lanes_swap(x);
    return x + lanes_swap_halves(x);
}

#endif
