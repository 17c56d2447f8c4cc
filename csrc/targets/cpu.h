/* Choosing among the copies of a kernel, which define `name` through TARGETED. */
#ifndef AFX_CPU_H
#define AFX_CPU_H

#ifdef __x86_64__
#define BEST_FOR_CPU(name)                                                                         \
    (*(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &afx_avx2_##name          \
                                                                       : &afx_portable_##name))
#else
#define BEST_FOR_CPU(name) afx_portable_##name
#endif

#endif
