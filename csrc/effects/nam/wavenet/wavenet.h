/* NAM's convolutional networks: WaveNet, ConvNet and Linear, for one channel.
 *
 * `plan` is the bytes that _models/nam/wavenet makes. A state holds no pointers. Both may lie at
 * any multiple of 4 bytes, but a state is fastest at a multiple of 64. */
#ifndef AFX_WAVENET_H
#define AFX_WAVENET_H

#include "general.h"
#include "layer.h"

/* [main] A multiple of 64, or 0 if the plan is not whole. */
static inline size_t wavenet_state_bytes(const void *plan, size_t plan_bytes) {
    const wavenet_plan *p = plan;
    if (plan_bytes < sizeof *p || plan_bytes != (size_t)p->plan_bytes) return 0;
    return (size_t)p->state_floats * sizeof(float);
}

INLINE void wavenet_run_step(const wavenet_pass *pass, const wavenet_step *step) {
    if (step->operation == STEP_LAYER)
        run_plain_layer(pass, step);
    else
        run_general_step(pass, step);
}

/* [any thread] Bring a zeroed state to where endless silence leaves it. There every tape is
 * constant, so one frame tells its whole history. */
static inline void wavenet_start(void *state, const void *plan) {
    const wavenet_pass pass = pass_over(state, plan, 1);
    for (int s = 0; s < pass.plan->steps; s++) {
        fill_history(rows_of(&pass, pass.steps[s].input));
        wavenet_run_step(&pass, &pass.steps[s]);
    }
}

/* [audio thread] Any number of frames, in place. How they are cut into calls changes no bit. */
static inline void wavenet_process(void *state, const void *plan, float *audio, int frames) {
    while (frames > 0) {
        const int count = frames < PASS_FRAMES ? frames : PASS_FRAMES;
        const wavenet_pass pass = pass_over(state, plan, count);
        memcpy(rows_of(&pass, INPUT_TAPE).now, audio, count * sizeof(float));
        for (int s = 0; s < pass.plan->steps; s++) wavenet_run_step(&pass, &pass.steps[s]);
        memcpy(audio, rows_of(&pass, pass.plan->output).now, count * sizeof(float));
        wind_tapes(&pass, count);
        audio += count;
        frames -= count;
    }
}

#endif
