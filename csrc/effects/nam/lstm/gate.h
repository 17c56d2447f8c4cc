/* The curve behind an LSTM's gates. The network feeds its errors back, so this is as good as
 * floats allow, also near 0. Here a strip holds neighbouring units, not frames. */
#ifndef AFX_LSTM_GATE_H
#define AFX_LSTM_GATE_H

#include "effects/nam/wavenet/strip.h"

typedef uint32_t gate_bits __attribute__((vector_size(sizeof(strip))));

typedef struct {
    strip less_one, plus_one;
} power_of_two;

/* 2^x - 1 and 2^x + 1, each with a relative error under 2e-7. Beyond 30 either way a gate is wide
 * open or shut, and a product of two such powers is still finite. */
INLINE power_of_two gate_power(strip x) {
    const float rounder = 0x1.8p23f + 127; /* leaves the biased exponent in the low bits */
    x = strip_min(strip_max(x, strip_of(-30)), strip_of(30));
    const strip whole = x + rounder, scale = (strip)((gate_bits)whole << 23);
    const strip f = x - (whole - rounder), f2 = f * f;
    const strip high =
        (0.0555035752f + 0.00961826322f * f) + f2 * (0.00133907002f + 0.000153952528f * f);
    const strip slope = (0.693147188f + 0.240226496f * f) + f2 * high, step = scale * f;
    return (power_of_two){(scale - 1) + step * slope, (scale + 1) + step * slope};
}

#endif
