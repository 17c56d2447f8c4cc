/* What a diode's current has beyond Shockley's law. */
#ifndef AFX_CIRCUIT_DIODE_H
#define AFX_CIRCUIT_DIODE_H

#include "junction.h"

typedef struct {
    exponential law;
    lanes volts;      /* BV, less what the exponential takes to reach IBV */
    lanes knee_volts; /* the reverse voltage beyond which steps are held back */
} reverse_breakdown;

/* i = -Is e^(-(v + BV) / n Vt). Most diodes never come near it. */
INLINE curve with_breakdown(const reverse_breakdown *breakdown, curve current, lanes v) {
    const lanes beyond = -v - breakdown->volts;
    if (!lanes_any(lanes_above(beyond * breakdown->law.octaves_per_volt, lanes_of(-30))))
        return current;
    const curve reverse = shockley(&breakdown->law, beyond);
    return (curve){current.value - (reverse.value + breakdown->law.amps),
                   current.slope + reverse.slope};
}

typedef struct {
    exponential law;
    lanes per_volt, grading; /* 1 / Vj and m */
    lanes least_volts;       /* -3 n Vt: ngspice has no recombination below it */
} recombination_current;

/* i = Isr (e^(v / nr Vt) - 1) ((1 - v / Vj)^2 + 0.005)^(m / 2). */
INLINE curve with_recombination(const recombination_current *layer, curve current, lanes v) {
    const curve plain = shockley(&layer->law, v);
    const lanes gap = 1 - v * layer->per_volt, square = gap * gap + 0.005;
    const lanes width = lanes_where(lanes_above(v, layer->least_volts),
                                    lanes_exp2(0.5 * layer->grading * lanes_log2(square)));
    const lanes narrowing = layer->grading * layer->per_volt * gap / square;
    return (curve){current.value + plain.value * width,
                   current.slope + (plain.slope - plain.value * narrowing) * width};
}

typedef struct {
    lanes forward_per_amp, reverse_per_amp; /* 1 / IKF and 1 / IKR */
} diode_knee;

/* High injection: i / (1 + sqrt(|i| / IK)). */
INLINE curve with_knee(const diode_knee *knee, curve current) {
    const lanes root = lanes_sqrt(
        lanes_max(current.value * knee->forward_per_amp, -current.value * knee->reverse_per_amp));
    const lanes share = 1 / (1 + root);
    return (curve){current.value * share, current.slope * (1 + 0.5 * root) * share * share};
}

#endif
