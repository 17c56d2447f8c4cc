/* A Shockley diode as the root of a wave digital filter. */
#ifndef AFX_WDF_DIODE_H
#define AFX_WDF_DIODE_H

#include "../dsp/fastmath.h"

#define THERMAL_V 0.0258649 /* kT/q at 27 degrees Celsius, as in SPICE */

/* With y = (i + Is) R / (n Vt), a diode behind a resistance R obeys y + ln y = z,
 * where z = volts / (n Vt) + offset. */
typedef struct {
    double per_volt, offset, amps_per_y, saturation_a;
} diode_root;

/* `ohms` is everything in series with the junction, the port's own resistance included. */
static inline diode_root diode_behind(double ohms, double saturation_a, double emission) {
    const double slope_v = emission * THERMAL_V, y_at_rest = saturation_a * ohms / slope_v;
    return (diode_root){1 / slope_v, y_at_rest + log(y_at_rest), slope_v / ohms, saturation_a};
}

/* [audio thread] The current in amperes when the rest of the circuit reflects `wave_v`.
 *
 * Newton's method on y + ln y - z, whose derivative is 1 + 1/y. That curve is concave, so every
 * iterate after the first lies between 0 and the root: it cannot diverge. Softplus starts within
 * 33% of the root, and two steps end within 0.01%. Under z = -15 the diode is simply off. */
INLINE lanes diode_current(const diode_root *diode, lanes wave_v) {
    lanes z = lanes_max(diode->per_volt * wave_v + diode->offset, lanes_of(-15));
    lanes y = lanes_softplus(z);
    UNROLL for (int step = 0; step < 2; step++) {
        y = y / (1 + y) * ((1 + z) - LN_2 * lanes_log2(y));
    }
    return diode->amps_per_y * y - diode->saturation_a;
}

#endif
