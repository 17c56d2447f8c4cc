/* [audio thread] A chain's loops, compiled like the effects for each instruction set. */
#include "chain.h"
#include "slot/play.h"

/* A test may bring effects of its own. */
#ifndef REGISTRY
#define REGISTRY "effects/registry.h"
#endif

#define EFFECT(name) extern const effect_kind TARGETED(name);
#include REGISTRY
#undef EFFECT

static const effect_kind *const KINDS[] = {
#define EFFECT(name) &TARGETED(name),
#include REGISTRY
#undef EFFECT
    NULL,
};

/* `width` channels of interleaved frames into lanes. What is not audio becomes silence. */
INLINE void read_lanes(lanes *out, const float *in, int stride, int width, int frames) {
    for (int n = 0; n < frames; n++, in += stride) {
        const quartet narrow = {in[0], width > 1 ? in[1] : 0, width > 2 ? in[2] : 0,
                                width > 3 ? in[3] : 0};
        const lanes x = lanes_widen(narrow);
        out[n] = lanes_select(lanes_above(lanes_of(SAMPLE_LIMIT), lanes_abs(x)), x, lanes_of(0));
    }
}

INLINE void write_lanes(float *out, const lanes *in, int stride, int width, int frames) {
    for (int n = 0; n < frames; n++, out += stride) {
        const quartet x = __builtin_convertvector(in[n], quartet);
        memcpy(out, &x, width * sizeof(float));
    }
}

/* Call with the width as a constant, so that each case is a straight loop. */
#define FOR_WIDTH(function, out, in, stride, width, frames)                                        \
    ((width) == 1   ? function(out, in, stride, 1, frames)                                         \
     : (width) == 2 ? function(out, in, stride, 2, frames)                                         \
     : (width) == 3 ? function(out, in, stride, 3, frames)                                         \
                    : function(out, in, stride, LANES, frames))

/* Mono becomes stereo by a copy, and any channels become mono by their mean. */
static void change_width(chunk audio, int from, int to, int frames) {
    for (int n = 0; n < frames; n++) {
        lanes sum = audio[0][n];
        for (int g = 1; g * LANES < from; g++) sum += audio[g][n];
        const double mono = from == 1 ? sum[0] : lanes_sum(sum)[0] / from;
        audio[0][n] = (lanes){mono, to == 2 ? mono : 0, 0, 0};
    }
}

static void chain_process(afx_chain *chain, chain_span span, const float *in, float *out,
                          size_t frames) {
    slot_scratch *scratch = &chain->scratch;
    for (size_t done = 0; done < frames; done += CHUNK_FRAMES) {
        const int count = frames - done < CHUNK_FRAMES ? (int)(frames - done) : CHUNK_FRAMES;
        int width = span.in_channels;
        for (int g = 0; g * LANES < width; g++) {
            const float *from = in + done * width + g * LANES;
            FOR_WIDTH(read_lanes, scratch->frames[g], from, width, width - g * LANES, count);
        }
        for (int k = span.first; k <= span.end; k++) {
            const int next = k < span.end ? chain->slot[k].setup.channels : span.out_channels;
            if (next != width) change_width(scratch->frames, width, next, count);
            width = next;
            if (k < span.end) slot_process(&chain->slot[k], scratch, count);
        }
        for (int g = 0; g * LANES < width; g++) {
            float *to = out + done * width + g * LANES;
            FOR_WIDTH(write_lanes, to, scratch->frames[g], width, width - g * LANES, count);
        }
    }
}

const chain_kernels TARGETED(kernels) = {
    TARGET_NAME, KINDS, slot_reset, slot_hush, slot_inherit, chain_process,
};
