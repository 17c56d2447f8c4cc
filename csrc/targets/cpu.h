/* Choosing among the copies of a kernel, which define `name` through TARGETED. */
#ifndef AFX_CPU_H
#define AFX_CPU_H

#ifdef __x86_64__

#include <cpuid.h>
#include <stdbool.h>

/* [main] Not __builtin_cpu_supports: that needs a library which cross compilers may lack. */
static inline bool cpu_has_avx2(void) {
    enum { NEEDED = bit_FMA | bit_AVX | bit_OSXSAVE, SAVES_XMM_AND_YMM = 6 };
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || (ecx & NEEDED) != NEEDED) return false;
    /* The system too must know of the wide registers, or it loses them between threads. */
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    if ((eax & SAVES_XMM_AND_YMM) != SAVES_XMM_AND_YMM) return false;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_AVX2);
}

/* Asks only once, because a virtual machine takes many microseconds to answer. */
static inline bool avx2_is_best(void) {
    static _Atomic int answer = -1;
    if (answer < 0) answer = cpu_has_avx2();
    return answer;
}

#define BEST_FOR_CPU(name) (*(avx2_is_best() ? &afx_avx2_##name : &afx_portable_##name))

#else
#define BEST_FOR_CPU(name) afx_portable_##name
#endif

#endif
