/* A file of its own, because windows.h takes common words for its macros. */
#define _POSIX_C_SOURCE 200809L /* for clock_gettime */

#include "clock.h"

#define NS_PER_S UINT64_C(1000000000)

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

uint64_t afx_now_ns(void) {
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    const uint64_t ticks = (uint64_t)count.QuadPart, rate_hz = (uint64_t)frequency.QuadPart;
    /* In two parts: the whole product would overflow in half an hour. */
    return ticks / rate_hz * NS_PER_S + ticks % rate_hz * NS_PER_S / rate_hz;
}

#else

#include <time.h>

uint64_t afx_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

#endif
