/* Oversampling by 2 to 16, in stages of two. Each stage is an elliptic half-band filter made of
 * two allpass branches (Valenzuela and Constantinides 1983), which delays far less than an FIR.
 * Up and then down turns the phase, and leaves the magnitude flat. */
#ifndef AFX_OVERSAMPLER_H
#define AFX_OVERSAMPLER_H

#include <math.h>

#include "lanes.h"

enum { MAX_STAGES = 4, MAX_FACTOR = 1 << MAX_STAGES, MAX_SECTIONS = 8 };

/* Even sections form one branch and odd sections the other. */
typedef struct {
    int sections;
    double coefficient[MAX_SECTIONS];
} half_band_design;

/* At 44.1 kHz: passes 20 kHz, and is 104 dB down from 24.1 kHz. */
static const half_band_design STEEP = {8,
                                       {0.037365116712056, 0.139361824799350, 0.281346011403855,
                                        0.436261826848342, 0.584461170840528, 0.717065429699383,
                                        0.834582043500381, 0.944304068888583}};

/* These pass 24.1 kHz, and at their stages are 108, 83 and 120 dB down on its images. */
static const half_band_design WIDE = {
    4, {0.045384630115200, 0.180256371045795, 0.407444222754416, 0.754886302434846}};
static const half_band_design LIGHT = {3,
                                       {0.074860759591137, 0.297926990289649, 0.695352245994914}};
static const half_band_design LAST = {2, {0.107567733461484, 0.531651964423189}};

/* LIGHT and WIDE together delay the Nyquist frequency by almost exactly a frame. So at four times
 * the rate, a tone near it comes back in step with its image, and there is no dip. */
enum { UP, DOWN };
static const half_band_design *const HALF_BANDS[2][MAX_STAGES] = {
    [UP] = {&STEEP, &LIGHT, &WIDE, &LAST},
    [DOWN] = {&STEEP, &WIDE, &WIDE, &LAST},
};

/* The last input of each branch, then the last output of each section. */
typedef struct {
    lanes last[2 + MAX_SECTIONS];
} half_band;

/* The state for four channels. */
typedef struct {
    half_band up[MAX_STAGES], down[MAX_STAGES];
    lanes pad_in, pad_out;
} oversampler;

typedef struct {
    int stages;
    int latency_frames;
    double pad_coefficient;
} oversampling;

/* At low frequencies, in samples of the lower rate. */
static inline double half_band_delay(const half_band_design *design) {
    double delay = 0;
    for (int k = 0; k < design->sections; k++) {
        delay += (1 - design->coefficient[k]) / (1 + design->coefficient[k]) / 2;
    }
    return delay;
}

/* One more allpass pads the delay at low frequencies to whole frames, so that output can be lined
 * up with input. Padding by over one frame makes its delay fall where the half-bands' rises. */
static inline oversampling oversampling_by(int factor) {
    oversampling plan = {0};
    double delay_frames = 0;
    for (; 1 << plan.stages < factor; plan.stages++) {
        delay_frames += (half_band_delay(HALF_BANDS[UP][plan.stages]) +
                         half_band_delay(HALF_BANDS[DOWN][plan.stages])) /
                        (1 << plan.stages);
    }
    if (plan.stages == 0) return plan;
    plan.latency_frames = (int)ceil(delay_frames) + 1;
    double pad_frames = plan.latency_frames - delay_frames;
    plan.pad_coefficient = (1 - pad_frames) / (1 + pad_frames);
    return plan;
}

INLINE void half_band_step(half_band *filter, const half_band_design *design, lanes branch[2]) {
    const int sections = design->sections;
    UNROLL for (int k = 0; k < sections; k++) {
        const lanes in = branch[k & 1];
        const double c = design->coefficient[k];
        branch[k & 1] = (c * in + filter->last[k]) - c * filter->last[k + 2];
        filter->last[k] = in;
    }
    filter->last[sections] = branch[sections & 1];
    filter->last[sections + 1] = branch[~sections & 1];
}

INLINE void half_band_copy(half_band *to, const half_band *from, const half_band_design *design) {
    UNROLL for (int k = 0; k < design->sections + 2; k++) to->last[k] = from->last[k];
}

/* These two work on a copy of the filter, which the compiler keeps in registers. */
INLINE void half_band_up(half_band *state, const half_band_design *design, const lanes *in,
                         lanes *out, int count) {
    half_band filter;
    half_band_copy(&filter, state, design);
    UNROLL_4 for (const lanes *end = in + count; in < end; in++, out += 2) {
        lanes branch[2] = {*in, *in};
        half_band_step(&filter, design, branch);
        out[0] = branch[0];
        out[1] = branch[1];
    }
    half_band_copy(state, &filter, design);
}

/* The output is twice its size; the pad halves it for all stages at once. */
INLINE void half_band_down(half_band *state, const half_band_design *design, lanes *audio,
                           int count) {
    half_band filter;
    half_band_copy(&filter, state, design);
    const lanes *in = audio;
    UNROLL_4 for (lanes *out = audio; out < audio + count; out++, in += 2) {
        lanes branch[2] = {in[1], in[0]};
        half_band_step(&filter, design, branch);
        *out = branch[0] + branch[1];
    }
    half_band_copy(state, &filter, design);
}

/* [audio thread] Each stage works within `out`: it reads from the end and writes up to the end,
 * so it never overtakes its input. */
static inline void upsample(oversampler *state, oversampling plan, const lanes *in, lanes *out,
                            int frames) {
    lanes *end = out + (frames << plan.stages);
    UNROLL for (int stage = 0; stage < MAX_STAGES; stage++) {
        if (stage >= plan.stages) break;
        int count = frames << stage;
        half_band_up(&state->up[stage], HALF_BANDS[UP][stage], in, end - 2 * count, count);
        in = end - 2 * count;
    }
}

/* [audio thread] In place, leaving `frames` frames at the start. */
static inline void downsample(oversampler *state, oversampling plan, lanes *audio, int frames) {
    UNROLL for (int stage = MAX_STAGES - 1; stage >= 0; stage--) {
        if (stage < plan.stages)
            half_band_down(&state->down[stage], HALF_BANDS[DOWN][stage], audio, frames << stage);
    }
    const double c = plan.pad_coefficient, scale = 1.0 / (1 << plan.stages);
    lanes last_in = state->pad_in, last_out = state->pad_out;
    for (int n = 0; n < frames; n++) {
        const lanes in = scale * audio[n];
        audio[n] = last_out = (c * in + last_in) - c * last_out;
        last_in = in;
    }
    state->pad_in = last_in;
    state->pad_out = last_out;
}

#endif
