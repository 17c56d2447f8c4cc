/* All the arithmetic, as one unit. Each file in targets/ compiles it for one instruction set. */
#include "../effects/captured.c"
#include "../effects/captured_trial.h"
#include "../effects/fairchild.c"
#include "../effects/flatline.c"
#include "../effects/gain.c"
#include "../effects/gate.c"
#include "../effects/highpass.c"
#include "../effects/pultec.c"
#include "slot.h"

static const effect_kind *const KINDS[] = {
    &CAPTURED, &FAIRCHILD, &FLATLINE, &GAIN, &GATE, &HIGHPASS, &PULTEC, NULL,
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

static void chain_process(afx_chain *chain, const float *in, float *out, size_t frames) {
    chain_scratch *scratch = &chain->scratch;
    const int channels = chain->channels, groups = (channels + LANES - 1) / LANES;
    for (size_t done = 0; done < frames; done += CHUNK_FRAMES) {
        const int count = frames - done < CHUNK_FRAMES ? (int)(frames - done) : CHUNK_FRAMES;
        for (int g = 0; g < groups; g++) {
            const float *from = in + done * channels + g * LANES;
            FOR_WIDTH(read_lanes, scratch->frames[g], from, channels, channels - g * LANES, count);
        }
        for (int k = 0; k < chain->slots; k++)
            slot_process(&chain->slot[k], scratch, groups, count);
        for (int g = 0; g < groups; g++) {
            float *to = out + done * channels + g * LANES;
            FOR_WIDTH(write_lanes, to, scratch->frames[g], channels, channels - g * LANES, count);
        }
    }
}
