/* The steps from which any network can be made. */
#ifndef AFX_WAVENET_GENERAL_H
#define AFX_WAVENET_GENERAL_H

#include "convolve.h"
#include "curves.h"

static inline void run_convolution(const wavenet_pass *pass, const wavenet_step *step) {
    const convolution c = {
        .input = rows_of(pass, step->input),
        .output = rows_of(pass, step->output),
        .taps = step->taps,
        .dilation = step->dilation,
        .numbers = pass->numbers + step->numbers,
    };
    const int in_fours = c.output.channels / 4 * 4;
    close_ring(pass, c.input);
    convolve_rows(pass, &c, 0, in_fours, 4);
    convolve_rows(pass, &c, in_fours, c.output.channels, 1);
}

static inline void run_activation(const wavenet_pass *pass, const wavenet_step *step) {
    const tape_rows input = rows_of(pass, step->input), output = rows_of(pass, step->output);
    const bend *bends = (const bend *)(pass->numbers + step->numbers);
    for (int c = 0; c < output.channels; c++) {
        const float *x = input.now + (step->first_channel + c) * input.stride;
        float *y = output.now + c * output.stride;
        for (int t = 0; t < pass->frames; t += STRIP)
            strip_store(y + t, strip_curve(step->curve, strip_load(x + t), bends, c));
    }
}

INLINE strip strip_at(tape_rows rows, int channel, int t) {
    return strip_load(rows.now + channel * rows.stride + t);
}

static inline void run_arithmetic(const wavenet_pass *pass, const wavenet_step *step) {
    const tape_rows input = rows_of(pass, step->input), second = rows_of(pass, step->second);
    const tape_rows third = step->operation == STEP_BLEND ? rows_of(pass, step->third) : second;
    const tape_rows output = rows_of(pass, step->output);
    for (int c = 0; c < output.channels; c++) {
        for (int t = 0; t < pass->frames; t += STRIP) {
            const strip a = strip_at(input, c, t), b = strip_at(second, c, t);
            const strip y = step->operation == STEP_ADD ? a + b
                            : step->operation == STEP_MULTIPLY
                                ? a * b
                                : strip_fma(strip_at(third, c, t), b - a, a);
            strip_store(output.now + c * output.stride + t, y);
        }
    }
}

static inline void run_general_step(const wavenet_pass *pass, const wavenet_step *step) {
    if (step->operation == STEP_CONVOLVE)
        run_convolution(pass, step);
    else if (step->operation == STEP_ACTIVATE)
        run_activation(pass, step);
    else
        run_arithmetic(pass, step);
}

#endif
