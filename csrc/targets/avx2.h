/* Compiles KERNEL for x86-64 with AVX2 and FMA. chain.c asks the CPU before it picks these.
 * AVX-512's extra registers gain at most 10%, which is not worth a third copy of every kernel. */
#include <complex.h>
#include <math.h>
#include <string.h>

#ifdef __x86_64__

#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define AFX_AVX2
#define TARGET_NAME "avx2"
#define TARGETED(name) afx_avx2_##name
#include KERNEL

#ifdef __clang__
#pragma clang attribute pop
#endif

#endif
