/* The fast path: a whole layer of the kind that A1 and A2 models are made of, in one step.
 *
 *     a = curve(dilated(input) + mix_in * second)
 *     third += a
 *     output = input + pointwise(a)       unless it is NO_TAPE
 *
 * The curve is tanh, or else a leaky ReLU with a slope from 0 to 1. The numbers are that slope,
 * mix_in[channel], and then those of the two convolutions. */
#ifndef AFX_WAVENET_LAYER_H
#define AFX_WAVENET_LAYER_H

#include "convolve.h"
#include "curves.h"

INLINE void activate_and_skip(const wavenet_pass *pass, tape_rows inner, tape_rows skip,
                              const bool is_tanh, float slope) {
    const int frames = pass->frames;
    for (int t = 0; t < frames; t += STRIP) {
        UNROLL_4 for (int c = 0; c < inner.channels; c++) {
            float *at = inner.now + c * inner.stride + t, *sum = skip.now + c * skip.stride + t;
            const strip z = strip_load(at), a = is_tanh ? strip_tanh(z) : strip_max(z * slope, z);
            strip_store(at, a);
            strip_store(sum, strip_load(sum) + a);
        }
    }
}

/* `rows` is the height of a tile, and divides `channels`. */
INLINE void run_layer_of(const wavenet_pass *pass, const wavenet_step *step, const int channels,
                         const int rows) {
    _Alignas(64) float scratch[MAX_LAYER_CHANNELS * PASS_FRAMES];
    const tape_rows inner = {.now = scratch, .stride = PASS_FRAMES, .channels = channels};
    tape_rows input = rows_of(pass, step->input);
    input.channels = channels; /* the same, but the compiler may know it */
    const float *slope = pass->numbers + step->numbers, *mix_in = slope + 1;

    const convolution dilated = {
        .input = input,
        .output = inner,
        .taps = step->taps,
        .dilation = step->dilation,
        .numbers = mix_in + channels,
        .term = EXTRA_MIXED_IN,
        .extra = rows_of(pass, step->second),
        .mix_in = mix_in,
    };
    close_ring(pass, input);
    convolve_rows(pass, &dilated, 0, channels, rows);

    const tape_rows skip = rows_of(pass, step->third);
    if (step->curve == CURVE_TANH)
        activate_and_skip(pass, inner, skip, true, 0);
    else
        activate_and_skip(pass, inner, skip, false, *slope);

    if (step->output == NO_TAPE) return;
    convolution pointwise = {
        .input = inner,
        .output = rows_of(pass, step->output),
        .taps = 1,
        .numbers = dilated.numbers + channels + step->taps * channels * channels,
        .term = EXTRA_ADDED,
        .extra = input,
    };
    pointwise.output.channels = channels;
    convolve_rows(pass, &pointwise, 0, channels, rows);
}

/* The number of channels is a multiple of 2 or of 3. The two widths of A2 have code of their own.
 */
static inline void run_plain_layer(const wavenet_pass *pass, const wavenet_step *step) {
    const int channels = pass->tapes[step->input].channels;
    if (channels == 3)
        run_layer_of(pass, step, 3, 3);
    else if (channels == 8)
        run_layer_of(pass, step, 8, 4);
    else if (channels % 3 == 0)
        run_layer_of(pass, step, channels, 3);
    else if (channels % 4 == 0)
        run_layer_of(pass, step, channels, 4);
    else
        run_layer_of(pass, step, channels, 2);
}

#endif
