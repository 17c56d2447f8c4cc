/* Convolution with an impulse response. Its two kinds differ only in whether they widen. */
#include "convolver.h"
#include "dsp/glide.h"
#include "effects/effect.h"

enum { IR_NORMALIZE = FIRST_OWN_CONTROL };

/* The convolver follows, so that its memory comes last. */
typedef struct {
    ramp gain;
} ir;

static convolver *ir_convolver(ir *self) { return (convolver *)(self + 1); }

static bool ir_size(const effect_setup *setup, effect_size *size) {
    const ir_plan *plan = setup->data;
    if (setup->data_bytes < sizeof *plan || setup->data_bytes != plan->bytes) return false;
    size->state_bytes = sizeof(ir) + convolver_lay_out(&(convolver){0}, plan, setup->channels);
    return true;
}

static void ir_start(void *state, const effect_setup *setup) {
    convolver_lay_out(ir_convolver(state), setup->data, setup->channels);
}

static void ir_tune(void *state, const effect_setup *setup, const double control[],
                    int ramp_samples) {
    const ir_plan *plan = setup->data;
    convolver_set_channels(ir_convolver(state), plan, setup->channels);
    ramp_to(&((ir *)state)->gain, pow(plan->file_gain, 1 - control[IR_NORMALIZE]), ramp_samples);
}

/* Call with the width as a constant. Returns the ramp as it leaves it. */
INLINE ramp ir_play(convolver *convolver, const ir_plan *plan, int group, int width, lanes *frames,
                    int count, ramp gain) {
    float out[LANES][HEAD_RUN];
    for (int c = 0; c < width; c++) convolver_output(convolver, plan, group * LANES + c, out[c]);
    for (int n = 0; n < count; n++) {
        const quartet frame = {out[0][n], width > 1 ? out[1][n] : 0, width > 2 ? out[2][n] : 0,
                               width > 3 ? out[3][n] : 0};
        frames[n] = ramp_next(&gain) * lanes_widen(frame);
    }
    return gain;
}

static void ir_process(void *state, const effect_audio *audio) {
    ir *self = state;
    convolver *convolver = ir_convolver(self);
    const ir_plan *plan = audio->setup->data;
    for (int done = 0, count; done < audio->samples; done += count) {
        count = convolver_room(convolver);
        if (count > audio->samples - done) count = audio->samples - done;
        for (int c = 0; c < convolver->channels; c++) {
            const lanes *frames = audio->group[c / LANES] + done;
            float *in = convolver_input(convolver, c);
            UNROLL_4 for (int n = 0; n < count; n++) in[n] = (float)frames[n][c % LANES];
        }
        const ramp gain = self->gain;
        for (int g = 0; g < audio->groups; g++) {
            const int width = convolver->channels - g * LANES;
            lanes *frames = audio->group[g] + done;
            self->gain = width == 1   ? ir_play(convolver, plan, g, 1, frames, count, gain)
                         : width == 2 ? ir_play(convolver, plan, g, 2, frames, count, gain)
                         : width == 3 ? ir_play(convolver, plan, g, 3, frames, count, gain)
                                      : ir_play(convolver, plan, g, LANES, frames, count, gain);
        }
        convolver_advance(convolver, plan, count);
    }
}

static double ir_tail_s(const void *state, const effect_setup *setup, const double control[]) {
    (void)state, (void)control;
    /* Half a frame short, so that rounding up gives the frames that follow the first. */
    return fmax(((const ir_plan *)setup->data)->frames - 1.5, 0) / setup->rate_hz;
}

#define IR_KIND                                                                                    \
    .controls = {[IR_NORMALIZE] = {"normalize", KNOB}}, .size = ir_size, .start = ir_start,        \
    .tune = ir_tune, .process = ir_process, .tail_s = ir_tail_s

const effect_kind TARGETED(ir) = {.name = "ir", IR_KIND};
const effect_kind TARGETED(ir_stereo) = {.name = "ir_stereo", .widens = true, IR_KIND};
