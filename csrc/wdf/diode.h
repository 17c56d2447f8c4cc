/* A Shockley diode as the root of a wave digital filter. */
#ifndef AFX_WDF_DIODE_H
#define AFX_WDF_DIODE_H

#include "dsp/fastmath.h"
#include "dsp/octet.h"

#define THERMAL_V 0.0258649 /* kT/q at 27 degrees Celsius, as in SPICE */

/* With y = (i + Is) R / (n Vt), a diode behind a resistance R obeys y + ln y = z,
 * where z = volts / (n Vt) + offset. */
typedef struct {
    float per_volt, offset, amps_per_y, saturation_a;
} diode_root;

/* `ohms` is everything in series with the junction, the port's own resistance included. */
static inline diode_root diode_behind(double ohms, double saturation_a, double emission) {
    const double slope_v = emission * THERMAL_V, y_at_rest = saturation_a * ohms / slope_v;
    return (diode_root){1 / slope_v, y_at_rest + log(y_at_rest), slope_v / ohms, saturation_a};
}

/* [audio thread] The current in amperes when the rest of the circuit reflects `wave_v`.
 *
 * Newton's method on y + ln y - z, whose derivative is 1 + 1/y. That curve is concave, so every
 * iterate after the first lies between 0 and the root: it cannot diverge. The guess is e^z far
 * under 0 and 0.7 z far over; two steps end within 0.01%. Under z = -30 the diode is simply off. */
INLINE octet diode_current(const diode_root *diode, octet wave_v) {
    const octet z = octet_max(diode->per_volt * wave_v + diode->offset, octet_of(-30));
    const octet rise = octet_exp2((float)LOG2_E * octet_min(z, octet_of(0)));
    octet y = rise * (1 - 0.43f * rise) + 0.7f * octet_max(z, octet_of(0));
    UNROLL for (int step = 0; step < 2; step++) {
        y = y / (1 + y) * ((1 + z) - (float)LN_2 * octet_log2(y));
    }
    return diode->amps_per_y * y - diode->saturation_a;
}

#endif
