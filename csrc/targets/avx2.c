/* The kernels for x86-64 with AVX2 and FMA. chain.c asks the CPU before it picks them. */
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
#include "../engine/kernels.h"

const chain_kernels afx_avx2_kernels = {"avx2", KINDS, slot_reset, chain_process, captured_try};

#ifdef __clang__
#pragma clang attribute pop
#endif

#endif
