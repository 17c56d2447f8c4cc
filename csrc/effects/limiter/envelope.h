/* [audio thread] From the gain that each sample needs to a smooth one that is never above it:
 *
 *     needed - lowest of late - release - moving average - moving average - gain
 *
 * A low gain is held for longer than the averages span, so they have reached it when the delayed
 * peak arrives. They add whole numbers, so they never drift, and come back to exactly 1. */
#ifndef AFX_LIMITER_ENVELOPE_H
#define AFX_LIMITER_ENVELOPE_H

#include <math.h>

#include "dsp/lanes.h"

enum { LONGEST_AVERAGE = 512, HOLD_STEPS = 32 };

#define HOLD_STEP_S 0.001
/* The hold keeps the gain still between the crests of a low note. */
#define HOLD_PER_RELEASE 0.25
/* The release aims this much too high, so that it arrives. */
#define RELEASE_AIM 1.01
#define UNITY 0x1p40

typedef struct {
    double step_lowest[HOLD_STEPS];
    struct {
        int64_t input, first_sum;
    } averaged[LONGEST_AVERAGE];
} envelope_past;

typedef struct {
    int step_samples, attack_steps, hold_steps, average_samples;
    double release_share;
    double held, lowest_in_step, released;
    int64_t first_sum, second_sum; /* of how far the gain is under UNITY */
    int step_at, samples_left, average_at;
} envelope;

INLINE double lower(double a, double b) { return a < b ? a : b; }

/* The gain is down 2 * (average_samples - 1) samples after it is asked to be, and stays down for
 * at least `flat_samples` more. */
static void envelope_start(envelope *self, envelope_past *past, double rate_hz, int average_samples,
                           int flat_samples) {
    self->samples_left = self->step_samples = (int)ceil(HOLD_STEP_S * rate_hz);
    self->average_samples = average_samples;
    self->attack_steps = (2 * average_samples + flat_samples) / self->step_samples + 1;
    self->held = self->lowest_in_step = self->released = 1;
    for (int k = 0; k < HOLD_STEPS; k++) past->step_lowest[k] = 1;
}

static void envelope_set_release(envelope *self, double rate_hz, double release_s) {
    const double steps = self->attack_steps + HOLD_PER_RELEASE * release_s / HOLD_STEP_S;
    self->hold_steps = (int)lower(steps, HOLD_STEPS);
    self->release_share = -expm1(-1 / (release_s * rate_hz));
}

INLINE void envelope_end_step(envelope *self, envelope_past *past) {
    self->step_at = (self->step_at + 1) % HOLD_STEPS;
    self->held = past->step_lowest[self->step_at] = self->lowest_in_step;
    for (int age = 1; age < self->hold_steps; age++) {
        const unsigned at = self->step_at + HOLD_STEPS - age;
        self->held = lower(self->held, past->step_lowest[at % HOLD_STEPS]);
    }
    self->lowest_in_step = 1;
    self->samples_left = self->step_samples;
}

INLINE double envelope_next(envelope *self, envelope_past *past, double needed) {
    self->lowest_in_step = lower(self->lowest_in_step, needed);
    self->held = lower(self->held, needed);
    const double rise = self->release_share * RELEASE_AIM * self->held;
    self->released = lower(rise + (1 - self->release_share) * self->released, self->held);
    if (UNLIKELY(--self->samples_left == 0)) envelope_end_step(self, past);

    const int at = self->average_at;
    const int64_t input = (int64_t)UNITY - (int64_t)(UNITY * self->released);
    self->first_sum += input - past->averaged[at].input;
    self->second_sum += self->first_sum - past->averaged[at].first_sum;
    past->averaged[at].input = input;
    past->averaged[at].first_sum = self->first_sum;
    self->average_at = at + 1 == self->average_samples ? 0 : at + 1;
    const double per_sum = 1 / (UNITY * self->average_samples * self->average_samples);
    return 1 - (double)self->second_sum * per_sum;
}

#endif
