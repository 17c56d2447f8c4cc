/* What the denoiser keeps for each bin of a channel's spectrum. Its parts count time in frames,
 * which are about 9 ms apart at any rate, and compare only powers, so any level will do. */
#ifndef AFX_DENOISE_BINS_H
#define AFX_DENOISE_BINS_H

#include "dsp/octet.h"

#define NO_POWER 1e-24f
#define ANY_POWER 1e30f

enum { SPANS = 10 };

/* Eight bins. All are powers. */
typedef struct {
    octet noise, speech, over_noise;
    octet smoothed, tracked, lowest_now, lowest, agreed, lowest_in[SPANS]; /* floor.h */
    octet block, run, in_pause;                                            /* pause.h */
} bins;

typedef struct {
    bins *at;
    int count;
    float bin_hz;
} spectrum;

INLINE float total_of(octet x) {
    const quartet half = (quartet){x[0], x[1], x[2], x[3]} + (quartet){x[4], x[5], x[6], x[7]};
    return (half[0] + half[2]) + (half[1] + half[3]);
}

#endif
