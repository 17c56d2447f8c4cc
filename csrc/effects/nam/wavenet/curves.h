/* The activations. */
#ifndef AFX_WAVENET_CURVES_H
#define AFX_WAVENET_CURVES_H

#include "plan.h"
#include "strip.h"

/* x from `low` to `high`, and other slopes beyond: every ReLU and hard tanh. */
typedef struct {
    float low, high, low_slope, high_slope;
} bend;

/* A minimax fit on [-9, 9], beyond which tanh rounds to 1. The fit's relative error is 2e-8, and
 * rounding raises that to under 5e-7. */
INLINE strip strip_tanh(strip x) {
    x = strip_clamp(x, -9, 9);
    const strip u = x * x;
    strip above = strip_fma(u, strip_of(0.0171729941f), strip_of(26.5015144f));
    strip below = strip_fma(x, x, strip_of(422.504089f));
    above = strip_fma(u, above, strip_of(4495.01904f));
    below = strip_fma(u, below, strip_of(33275.5078f));
    above = strip_fma(u, above, strip_of(172068.094f));
    below = strip_fma(u, below, strip_of(600704.75f));
    above = strip_fma(u, above, strip_of(1285910.75f));
    below = strip_fma(u, below, strip_of(1285910.75f));
    return x * above / below;
}

INLINE strip strip_sigmoid(strip x) { return 0.5f + 0.5f * strip_tanh(0.5f * x); }

/* NAM's own rough tanh, for a model that names it. */
INLINE strip strip_fasttanh(strip x) {
    const float p = 2.45550750702956f, q = 0.893229853513558f, r = 0.821226666969744f;
    const float s = 2.44506634652299f, u = 0.814642734961073f;
    const strip a = strip_abs(x), x2 = x * x;
    return x * (p + p * a + (q + r * a) * x2) / (s + (s + x2) * a * (1 + u * a));
}

INLINE strip strip_bent(strip x, bend b) {
    const strip under = strip_min(strip_of(0), x - b.low),
                over = strip_max(strip_of(0), x - b.high);
    return strip_clamp(x, b.low, b.high) + b.low_slope * under + b.high_slope * over;
}

INLINE strip strip_curve(wavenet_curve curve, strip x, const bend *bends, int channel) {
    switch (curve) {
    case CURVE_TANH: return strip_tanh(x);
    case CURVE_BENT: return strip_bent(x, bends[channel]);
    case CURVE_SIGMOID: return strip_sigmoid(x);
    case CURVE_SILU: return x * strip_sigmoid(x);
    case CURVE_HARDSWISH: return x * strip_clamp(x + 3, 0, 6) * (1.0f / 6);
    case CURVE_SOFTSIGN: return x / (1 + strip_abs(x));
    default: return strip_fasttanh(x);
    }
}

#endif
