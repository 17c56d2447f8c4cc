/* Decaying states end up as denormal numbers, which many CPUs compute a hundred times slower.
 * These make the CPU read and write them as zero, and put the caller's mode back. */
#ifndef AFX_DENORMALS_H
#define AFX_DENORMALS_H

#include <stdint.h>

typedef uint64_t float_mode;

#if defined(__SSE2__)

#include <xmmintrin.h>
#define FLUSH_DENORMALS 0x8040
static inline float_mode float_mode_get(void) { return _mm_getcsr(); }
static inline void float_mode_set(float_mode mode) { _mm_setcsr((unsigned)mode); }

#elif defined(__aarch64__)

#define FLUSH_DENORMALS (1 << 24)
static inline float_mode float_mode_get(void) {
    float_mode mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static inline void float_mode_set(float_mode mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

#else

#define FLUSH_DENORMALS 0
static inline float_mode float_mode_get(void) { return 0; }
static inline void float_mode_set(float_mode mode) { (void)mode; }

#endif

/* Returns the mode to hand to float_mode_set afterwards. */
static inline float_mode flush_denormals(void) {
    float_mode before = float_mode_get();
    float_mode_set(before | FLUSH_DENORMALS);
    return before;
}

#endif
