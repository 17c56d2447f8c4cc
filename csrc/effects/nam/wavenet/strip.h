/* Consecutive frames of one channel, as many as fill one of the CPU's vector registers. */
#ifndef AFX_WAVENET_STRIP_H
#define AFX_WAVENET_STRIP_H

#include <string.h>

#include "dsp/lanes.h"

#ifdef __aarch64__
#include <arm_neon.h>
#endif

#ifdef AFX_AVX2
enum { STRIP = 8 };
#else
enum { STRIP = 4 };
#endif

typedef float strip __attribute__((vector_size(4 * STRIP)));
typedef float loose_strip __attribute__((vector_size(4 * STRIP), aligned(4)));

INLINE strip strip_load(const float *from) { return *(const loose_strip *)from; }
INLINE void strip_store(float *to, strip x) { *(loose_strip *)to = x; }

/* strip_fma is a * b + c. Left to fuse these itself, a compiler might round a frame differently
 * in tiles of different sizes, and the output would depend on the block size. */
#if defined(AFX_AVX2)

INLINE strip strip_of(float x) { return _mm256_set1_ps(x); }
INLINE strip strip_fma(strip a, strip b, strip c) { return _mm256_fmadd_ps(a, b, c); }
INLINE strip strip_max(strip a, strip b) { return _mm256_max_ps(a, b); }
INLINE strip strip_min(strip a, strip b) { return _mm256_min_ps(a, b); }

#elif defined(__aarch64__)

INLINE strip strip_of(float x) { return vdupq_n_f32(x); }
INLINE strip strip_fma(strip a, strip b, strip c) { return vfmaq_f32(c, a, b); }
INLINE strip strip_max(strip a, strip b) { return vmaxq_f32(a, b); }
INLINE strip strip_min(strip a, strip b) { return vminq_f32(a, b); }

#else

typedef int32_t strip_mask __attribute__((vector_size(4 * STRIP)));

INLINE strip strip_select(strip_mask mask, strip yes, strip no) {
    return (strip)((mask & (strip_mask)yes) | (~mask & (strip_mask)no));
}
INLINE strip strip_of(float x) { return (strip){x, x, x, x}; }
INLINE strip strip_fma(strip a, strip b, strip c) { return a * b + c; }
INLINE strip strip_max(strip a, strip b) { return strip_select(a > b, a, b); }
INLINE strip strip_min(strip a, strip b) { return strip_select(a < b, a, b); }

#endif

/* What is not a number stays so. */
INLINE strip strip_clamp(strip x, float low, float high) {
    return strip_min(strip_of(high), strip_max(strip_of(low), x));
}

INLINE strip strip_abs(strip x) { return strip_max(x, -x); }

#endif
