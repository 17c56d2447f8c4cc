/* The vector maths as plain functions, for test_fastmath.py. */
#include "dsp/octet.h"
#include "wdf/diode.h"

#define PROBE(name, expression)                                                                    \
    void name(double *values, int count) {                                                         \
        for (int n = 0; n < count; n++) {                                                          \
            const lanes x = lanes_of(values[n]);                                                   \
            values[n] = (expression)[n % LANES];                                                   \
        }                                                                                          \
    }

INLINE lanes led_current(lanes wave_v) {
    const diode_root led = diode_behind(2, 1e-17, 2);
    return octet_first(diode_current(&led, octet_join(wave_v, wave_v)));
}

PROBE(probe_exp2, lanes_exp2(x))
PROBE(probe_log2, lanes_log2(x))
PROBE(probe_octet_exp2, octet_first(octet_exp2(octet_join(x, -x))))
PROBE(probe_octet_log2, octet_second(octet_log2(octet_join(1 + x, x))))
PROBE(probe_softplus, lanes_softplus(x))
PROBE(probe_led_current, led_current(x))
