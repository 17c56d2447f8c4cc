/* For work that is done once in so many samples. */
#ifndef AFX_COUNTDOWN_H
#define AFX_COUNTDOWN_H

#include "lanes.h"

typedef struct {
    int period, left;
} countdown;

/* Rounded down, but never under 1. */
static inline countdown countdown_of(double period) {
    const int whole = period < 1 ? 1 : (int)period;
    return (countdown){whole, whole};
}

/* Count some off, no more than a period. True if that ends one. */
INLINE bool countdown_ends_within(countdown *count, int samples) {
    if ((count->left -= samples) > 0) return false;
    count->left += count->period;
    return true;
}

INLINE bool countdown_ends(countdown *count) { return countdown_ends_within(count, 1); }

#endif
