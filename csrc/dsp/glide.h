/* How a control moves without a click. A glide sets its course once a tick, and ramps join the
 * ticks up sample by sample. Both count samples, so the block size makes no difference. */
#ifndef AFX_GLIDE_H
#define AFX_GLIDE_H

#include <math.h>

#include "lanes.h"

/* A straight line over 30 ms, with its corners rounded by a 3 ms lag. It ends after 60 ms. */
typedef struct {
    double value, target;
    double line;
    int ticks_left;
} glide;

typedef struct {
    int line_ticks;
    double lag;
} glide_pace;

static inline glide_pace glide_pace_for(double tick_s) {
    return (glide_pace){.line_ticks = (int)ceil(0.030 / tick_s), .lag = -expm1(-tick_s / 0.003)};
}

static inline void glide_jump(glide *g, double value) { *g = (glide){value, value, value, 0}; }

static inline void glide_finish(glide *g) { glide_jump(g, g->target); }

static inline void glide_to(glide *g, double target, glide_pace pace) {
    g->target = target;
    g->ticks_left = 2 * pace.line_ticks;
}

/* Advance one tick. False if it was already at rest. */
static inline bool glide_tick(glide *g, glide_pace pace) {
    if (g->ticks_left == 0) return false;
    int line_ticks_left = g->ticks_left - pace.line_ticks;
    if (line_ticks_left > 0) g->line += (g->target - g->line) / line_ticks_left;
    g->value += pace.lag * (g->line - g->value);
    if (--g->ticks_left == 0) glide_finish(g);
    return true;
}

typedef struct {
    lanes value, step;
} ramp;

/* Reach `target` in so many samples. With none, jump there and stay. */
INLINE void ramp_lanes_to(ramp *r, lanes target, int samples) {
    if (samples == 0) r->value = target;
    r->step = (target - r->value) * (samples ? 1.0 / samples : 0);
}

INLINE void ramp_to(ramp *r, double target, int samples) {
    ramp_lanes_to(r, lanes_of(target), samples);
}

/* For a ramp whose lanes are all alike. */
INLINE bool ramp_rests_at(ramp r, double value) { return r.step[0] == 0 && r.value[0] == value; }

INLINE lanes ramp_next(ramp *r) { return r->value += r->step; }

#endif
