/* Tells from the clock that a driver has lost audio, for one that never says so.
 *
 * The lag is the time gone by, less the audio made. Late or bunched callbacks raise it for a
 * moment, and drift between the clocks moves it slowly. But the time for which a buffer stood empty
 * is never made up. So a loss is a lag longer than the buffer, after which the least lag stays
 * higher.
 */
#ifndef AFX_ENGINE_LAG_H
#define AFX_ENGINE_LAG_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define LAG_WINDOW_S 0.3  /* of audio; longer than a bridge takes to count the same loss itself */
#define LAG_NOISE_S 0.003 /* by which the least lag may wander; half the buffer if that is less */
#define LAG_UNJUDGED_WINDOWS 2 /* one while the device starts, and one to find the least lag */

typedef struct {
    double made_s, window_began_s;
    double least_s, least_before_s; /* the least lag in this window, and before it */
    bool starved;                   /* this window began with a lag longer than the buffer */
    uint64_t counted[2];            /* the dropouts at the end of the last two windows */
    uint64_t windows;
} lag_watch;

/* [audio] Whether to count a dropout, a window after it. Several in a window count as one, and as
 * none if `dropouts`, the count so far, shows that something else has reported one. */
static inline bool lag_shows_loss(lag_watch *w, double now_s, double block_s, double buffer_s,
                                  uint64_t dropouts) {
    const double lag_s = now_s - w->made_s;
    if (!w->starved && w->windows >= LAG_UNJUDGED_WINDOWS && lag_s - w->least_before_s > buffer_s) {
        w->starved = true;
        w->window_began_s = w->made_s;
        w->least_s = INFINITY;
    }
    w->least_s = fmin(w->least_s, lag_s - block_s);
    w->made_s += block_s;
    /* A window must outlast the catching up after a stall that the buffer has covered. */
    if (w->made_s - w->window_began_s < fmax(LAG_WINDOW_S, 4 * buffer_s)) return false;

    const bool lost = w->starved && dropouts == w->counted[1] &&
                      w->least_s - w->least_before_s > fmin(LAG_NOISE_S, buffer_s / 2);
    *w = (lag_watch){.made_s = w->made_s,
                     .window_began_s = w->made_s,
                     .least_s = INFINITY,
                     .least_before_s = w->least_s,
                     .counted = {dropouts + lost, w->counted[0] + lost},
                     .windows = w->windows + 1};
    return lost;
}

#endif
