/* What the tube amplifiers share. They take channels in pairs: the lanes are one channel's push
 * and pull, then another's. */
#ifndef AFX_PUSH_PULL_H
#define AFX_PUSH_PULL_H

#include "effect.h"

#define FULL_SCALE_V 13.79 /* so that a sine at -18 dBFS is +4 dBu */
#define PUSH_PULL ((lanes){1, -1, 1, -1})

enum { MAX_PAIRS = AFX_MAX_CHANNELS / 2, MAX_NEWTON_STEPS = 8 };

INLINE lanes lanes_of_pair(double first, double second) {
    return (lanes){first, first, second, second};
}

/* A pair's two channels, at one sample. */
INLINE double *effect_pair(const effect_audio *audio, int pair, int sample) {
    return (double *)&audio->group[pair / 2][sample] + 2 * (pair % 2);
}

#endif
