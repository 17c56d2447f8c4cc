/* The engine's own tube and LDR as plain functions, for parts.py. Each works in place. */
#define TARGETED(name) probed_##name
#include "effects/flatline/flatline.c"
#include "wdf/triode.h"

/* Grid volts become one triode's anode current in amperes. */
void anode_current(double *values, int count, double anode_v) {
    for (int n = 0; n < count; n++) {
        values[n] = triode_6386(octet_of(values[n]), octet_of(anode_v), octet_of(1)).current_a[0];
    }
}

/* The LED's amperes at each step become the LDR's ohms, starting from the dark. */
void ldr_resistance(double *values, int count, double step_s) {
    double ldr_ms = 0;
    for (int n = 0; n < count; n++) {
        ldr_ms += ldr_change_ms(ldr_ms, ldr_target_ms(values[n]), step_s);
        values[n] = 1 / (1e-3 * ldr_ms + FLATLINE_DARK_SIEMENS - 1 / 220e3);
    }
}
