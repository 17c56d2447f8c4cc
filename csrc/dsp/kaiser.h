/* Kaiser's window, for designing filters. */
#ifndef AFX_KAISER_H
#define AFX_KAISER_H

#include <math.h>

static inline double kaiser_bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12 * sum; k++) sum += term *= x * x / (4.0 * k * k);
    return sum;
}

/* `place` runs from -1 to 1. A larger `beta` trades a sharp edge for a deeper stop band. */
static inline double kaiser(double place, double beta) {
    return kaiser_bessel_i0(beta * sqrt(fmax(1 - place * place, 0))) / kaiser_bessel_i0(beta);
}

#endif
