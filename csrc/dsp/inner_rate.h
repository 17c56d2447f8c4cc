/* Runs a mono process at a rate of its own, between two polyphase filters:
 *
 *     outer rate - inward - process - outward - outer rate
 *
 * analogfx/_models/inner_rate.py makes the plan, and states its quality. Time is counted in whole
 * ticks, so the two rates never drift, and the block size makes no difference. */
#ifndef AFX_INNER_RATE_H
#define AFX_INNER_RATE_H

#include <string.h>

#include "octet.h"

enum { INNER_MOST_SAMPLES = 256 };

/* Works in place, on 1 to INNER_MOST_SAMPLES samples. */
typedef void inner_process(void *context, float *samples, int count);

typedef struct {
    int32_t period_ticks; /* of the samples that it is fed */
    int32_t taps;         /* a multiple of 8 */
    int32_t phases;       /* it has one more row of taps than this, to end the period */
    int32_t table_at;
} rate_filter;

/* Read only. At equal rates the filters have no taps. */
typedef struct {
    rate_filter inward, outward;
    int32_t latency_frames; /* at the outer rate, with the process's own */
    int32_t unused[7];      /* aligns the tables */
    float tables[];
} inner_rate_plan;

/* All zeros at rest. */
typedef struct {
    int32_t ticks; /* since the last inner sample */
    int32_t inward_oldest, outward_oldest;
    float past[]; /* each filter's input, twice over, so that no reading wraps */
} inner_rate;

static inline size_t inner_rate_bytes(const inner_rate_plan *plan) {
    const size_t taps = (size_t)plan->inward.taps + (size_t)plan->outward.taps;
    return sizeof(inner_rate) + 2 * taps * sizeof(float);
}

/* [main] Whether so many bytes hold a whole plan. */
static inline bool inner_rate_plan_fits(const inner_rate_plan *plan, size_t bytes) {
    if (bytes < sizeof *plan) return false;
    const rate_filter *last = &plan->outward;
    const size_t floats = (size_t)last->table_at + ((size_t)last->phases + 1) * (size_t)last->taps;
    return bytes >= sizeof *plan + floats * sizeof(float);
}

INLINE void rate_filter_feed(const rate_filter *filter, float *past, int32_t *oldest, float x) {
    past[*oldest] = past[*oldest + filter->taps] = x;
    if (++*oldest == filter->taps) *oldest = 0;
}

INLINE float rate_filter_sum(const float *row, const float *past, int taps) {
    octet sum = {0};
    for (int k = 0; k < taps; k += 8) {
        octet weights, samples;
        memcpy(&weights, row + k, sizeof weights);
        memcpy(&samples, past + k, sizeof samples);
        sum += weights * samples;
    }
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

/* Holds for 0 <= ticks < period_ticks. The usual rates have a row for every tick. */
INLINE float rate_filter_read(const rate_filter *filter, const float *tables, const float *past,
                              int32_t ticks) {
    const float *table = tables + filter->table_at;
    const int taps = filter->taps;
    if (filter->phases == filter->period_ticks)
        return rate_filter_sum(table + ticks * taps, past, taps);
    const double place = (double)ticks * filter->phases / filter->period_ticks;
    const int row = (int)place;
    const float below = rate_filter_sum(table + row * taps, past, taps);
    const float above = rate_filter_sum(table + (row + 1) * taps, past, taps);
    return below + (float)(place - row) * (above - below);
}

/* Takes frames for as long as `inner` has room, and returns how many. The clock stays put. */
INLINE int inner_rate_enter(const inner_rate_plan *plan, inner_rate *self, const float *samples,
                            int frames, float inner[INNER_MOST_SAMPLES], int *count) {
    const int32_t outer_ticks = plan->inward.period_ticks, inner_ticks = plan->outward.period_ticks;
    const int room = INNER_MOST_SAMPLES - 1 - outer_ticks / inner_ticks;
    int32_t ticks = self->ticks;
    int n = 0;
    for (*count = 0; n < frames && *count <= room; n++) {
        rate_filter_feed(&plan->inward, self->past, &self->inward_oldest, samples[n]);
        const float *past = self->past + self->inward_oldest;
        for (ticks += outer_ticks; ticks >= inner_ticks;) {
            ticks -= inner_ticks;
            inner[(*count)++] = rate_filter_read(&plan->inward, plan->tables, past, ticks);
        }
    }
    return n;
}

INLINE void inner_rate_leave(const inner_rate_plan *plan, inner_rate *self, float *samples,
                             int frames, const float *inner) {
    const int32_t outer_ticks = plan->inward.period_ticks, inner_ticks = plan->outward.period_ticks;
    float *past = self->past + 2 * plan->inward.taps;
    for (int n = 0; n < frames; n++) {
        for (self->ticks += outer_ticks; self->ticks >= inner_ticks; self->ticks -= inner_ticks)
            rate_filter_feed(&plan->outward, past, &self->outward_oldest, *inner++);
        samples[n] = rate_filter_read(&plan->outward, plan->tables, past + self->outward_oldest,
                                      self->ticks);
    }
}

/* [audio thread] In place, for any number of frames. Holds while the inner rate is under
 * INNER_MOST_SAMPLES times the outer. */
INLINE void inner_rate_run(const inner_rate_plan *plan, inner_rate *self, float *samples,
                           int frames, inner_process *process, void *context) {
    for (int taken; frames > 0; samples += taken, frames -= taken) {
        if (plan->inward.taps == 0) {
            taken = frames < INNER_MOST_SAMPLES ? frames : INNER_MOST_SAMPLES;
            process(context, samples, taken);
            continue;
        }
        float inner[INNER_MOST_SAMPLES];
        int count;
        taken = inner_rate_enter(plan, self, samples, frames, inner, &count);
        if (count) process(context, inner, count);
        inner_rate_leave(plan, self, samples, taken, inner);
    }
}

#endif
