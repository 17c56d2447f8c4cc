/* The play head: how far it is behind the record head, and how it reads between samples.
 *
 * It chases the time knob at a limited speed, which bends the pitch by an octave at most. Two lags
 * round that course. They only average it, so the head neither overshoots nor breaks the limit. */
#ifndef AFX_DELAY_HEAD_H
#define AFX_DELAY_HEAD_H

#include <math.h>

#include "dsp/lanes.h"

enum { HEAD_TAPS = 8 };

#define HEAD_SLOWEST 0.5 /* times the speed of the recording */
#define HEAD_FASTEST 2.0
#define HEAD_LAG_S 0.015
#define HEAD_ARRIVED_SAMPLES 1e-5

typedef struct {
    double target, lead, lagging, behind; /* in samples; each follows the one before it */
    double lag;
    int oldest_tap;               /* how many samples back it is */
    lanes weights[HEAD_TAPS / 2]; /* from the oldest tap on, each twice: for left and right */
} play_head;

/* Lagrange's interpolation. It is exact at whole samples, and between its middle taps it never
 * has a gain over 1, which the loop would multiply. */
INLINE void head_weigh(play_head *head) {
    static const double scale[HEAD_TAPS] = {-5040, 720, -240, 144, -144, 240, -720, 5040};
    head->oldest_tap = (int)head->behind + HEAD_TAPS / 2;
    const double place = head->oldest_tap - head->behind;
    double weight[HEAD_TAPS], before = 1, after = 1;
    UNROLL for (int k = 0; k < HEAD_TAPS; before *= place - k++) weight[k] = before;
    UNROLL for (int k = HEAD_TAPS - 1; k >= 0; after *= place - k--) weight[k] *= after / scale[k];
    UNROLL for (int k = 0; k < HEAD_TAPS; k += 2) {
        head->weights[k / 2] = (lanes){weight[k], weight[k], weight[k + 1], weight[k + 1]};
    }
}

INLINE void head_jump(play_head *head) {
    head->lead = head->lagging = head->behind = head->target;
    head_weigh(head);
}

INLINE bool head_rests(const play_head *head) {
    return head->behind == head->target && head->lead == head->target &&
           head->lagging == head->target;
}

/* Move on by a sample. */
INLINE void head_chase(play_head *head) {
    const double nearest = head->lead + (1 - HEAD_FASTEST);
    const double furthest = head->lead + (1 - HEAD_SLOWEST);
    const double target = head->target;
    head->lead = target < nearest ? nearest : target > furthest ? furthest : target;
    head->lagging += head->lag * (head->lead - head->lagging);
    head->behind += head->lag * (head->lagging - head->behind);
    const double to_go = fabs(target - head->lagging) + fabs(target - head->behind);
    head->lead == target &&to_go < HEAD_ARRIVED_SAMPLES ? head_jump(head) : head_weigh(head);
}

#endif
