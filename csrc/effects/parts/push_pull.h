/* What the tube amplifiers share. They take channels in pairs: the lanes are one channel's push
 * and pull, then another's. */
#ifndef AFX_PUSH_PULL_H
#define AFX_PUSH_PULL_H

#include "effects/effect.h"

#define FULL_SCALE_V 13.79 /* so that a sine at -18 dBFS is +4 dBu */

enum { MAX_PAIRS = AFX_MAX_CHANNELS / 2, MAX_NEWTON_STEPS = 8 };

/* Take each step for all `pairs` before the next step, so that the CPU can overlap them. */
#define EACH_PAIR(p) for (int p = 0; p < pairs; p++)
#define EACH_GROUP(g) for (int g = 0; 2 * g < pairs; g++)

/* A sudden step may take a solver many Newton steps, but no input may keep it that busy. It owes
 * one for each step after a sample's first, and repays one a sample. While it is deep in debt, it
 * gets only a few steps a sample. */
typedef struct {
    int debt;
} newton_budget;

enum { NEWTON_DEEP_DEBT = 64 };

INLINE bool newton_in_debt(newton_budget budget) { return budget.debt >= NEWTON_DEEP_DEBT; }

INLINE int newton_steps_allowed(newton_budget budget, int few) {
    return newton_in_debt(budget) ? few : MAX_NEWTON_STEPS;
}

INLINE void newton_repay(newton_budget *budget, int samples) {
    if (!budget->debt) return;
    const int debt = budget->debt < 4 * NEWTON_DEEP_DEBT ? budget->debt : 4 * NEWTON_DEEP_DEBT;
    budget->debt = debt > samples ? debt - samples : 0;
}

/* Where to take a tangent: these volts, cut to 14 bits. A float holds them exactly, and a signal
 * too faint for floats leaves them as they are, so it passes along one tangent with no rounding. */
INLINE lanes tangent_point(lanes volts) { return (lanes)((lane_bits)volts & ~0ull << (52 - 14)); }

INLINE lanes lanes_of_pair(double first, double second) {
    return (lanes){first, first, second, second};
}

/* The push lanes of two pairs, as four channels. */
INLINE lanes channels_of(lanes first, lanes second) {
    return (lanes){first[0], first[2], second[0], second[2]};
}

/* A pair's two channels out of their group, each in two lanes. */
INLINE lanes pair_of_channels(const lanes *group, unsigned pair) {
    const double *channel = (const double *)group + 2 * (pair % 2);
    return lanes_of_pair(channel[0], channel[1]);
}

/* The same from the audio, positive in the push lanes and negative in the pull lanes. */
INLINE lanes push_pull_read(const effect_audio *audio, unsigned pair, int sample) {
    return (lanes){1, -1, 1, -1} * pair_of_channels(&audio->group[pair / 2][sample], pair);
}

#endif
