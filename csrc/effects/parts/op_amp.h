/* An op-amp on a 9 V battery, which swings 3 V each way: out = ideal / (1 + (ideal / 3)^8)^(1/8).
 */
#ifndef AFX_OP_AMP_H
#define AFX_OP_AMP_H

#include "dsp/octet.h"

/* [audio thread] The output over the ideal one. */
INLINE octet op_amp_gain(octet ideal_v) {
    octet x = octet_min(octet_abs(ideal_v), octet_of(1e4f)) * (1.0f / 3);
    x *= x;
    x *= x;
    return 1 / octet_sqrt(octet_sqrt(octet_sqrt(1 + x * x)));
}

/* [audio thread] The output. Up to 1.6 V, the start of its series is within 1e-7. */
INLINE lanes op_amp_clip(lanes ideal_v) {
    lanes x = ideal_v * (1.0 / 3);
    x *= x;
    x *= x;
    x *= x;
    if (UNLIKELY(lanes_any(lanes_above(x, lanes_of(0.01))))) {
        const lanes held_v = lanes_clamp(ideal_v, -1e4, 1e4);
        return held_v * octet_first(op_amp_gain(octet_join(held_v, held_v)));
    }
    return ideal_v + (ideal_v * x) * (9.0 / 128 * x - 1.0 / 8);
}

#endif
