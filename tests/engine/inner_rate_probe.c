/* Runs audio through dsp/inner_rate.h, for test_inner_rate.py. */
#include <stdlib.h>

#include "dsp/inner_rate.h"

/* Notes what it is given, and plays something else in its place, if there is any. */
typedef struct {
    float *heard;
    const float *played;
    int count;
} tap;

static void listen(void *context, float *samples, int count) {
    tap *self = context;
    if (count < 1 || count > INNER_MOST_SAMPLES) abort();
    memcpy(self->heard + self->count, samples, count * sizeof(float));
    if (self->played) memcpy(samples, self->played + self->count, count * sizeof(float));
    self->count += count;
}

int probe_latency(const inner_rate_plan *plan) { return plan->latency_frames; }

/* Returns how many samples it heard. */
int probe_run(const inner_rate_plan *plan, float *samples, int frames, int block, float *heard,
              const float *played) {
    inner_rate *state = calloc(1, inner_rate_bytes(plan));
    tap tap = {heard, played, 0};
    for (; frames > 0; frames -= block, samples += block)
        inner_rate_run(plan, state, samples, frames < block ? frames : block, listen, &tap);
    free(state);
    return tap.count;
}
