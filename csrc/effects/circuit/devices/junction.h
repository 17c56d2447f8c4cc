/* A pn junction in each lane: a diode, or one side of a transistor. */
#ifndef AFX_CIRCUIT_JUNCTION_H
#define AFX_CIRCUIT_JUNCTION_H

#include "dsp/fastmath.h"

/* A function of a port's voltage, and its derivative. */
typedef struct {
    lanes value, slope;
} curve;

typedef struct {
    lanes amps;
    lanes octaves_per_volt; /* log2(e) / (n Vt) */
} exponential;

/* i = Is (e^(v / n Vt) - 1). The exponent is bounded, so that it is finite at any voltage. */
INLINE curve shockley(const exponential *law, lanes v) {
    const lanes rise = lanes_exp2(lanes_clamp(v * law->octaves_per_volt, -100, 200));
    return (curve){law->amps * rise - law->amps, (law->amps * LN_2 * law->octaves_per_volt) * rise};
}

typedef struct {
    lanes farads, per_volt, grading; /* Cj, 1 / Vj and m */
    lanes coulombs;                  /* Cj Vj / (1 - m) */
    lanes corner_volts;              /* fc Vj */
    lanes farads_per_volt;           /* the slope of C at the corner */
} depletion_layer;

/* C = Cj (1 - v / Vj)^-m up to the corner, and its tangent from there. The charge is its integral.
 */
INLINE curve depletion_charge(const depletion_layer *layer, lanes v) {
    const lanes below = lanes_min(v, layer->corner_volts), above = v - below;
    const lanes gap = 1 - below * layer->per_volt;
    const lanes power = lanes_exp2(-layer->grading * lanes_log2(gap));
    const lanes more_farads = layer->farads_per_volt * above;
    return (curve){(layer->coulombs + 0.5 * more_farads * above) +
                       (layer->farads * above - layer->coulombs * gap) * power,
                   layer->farads * power + more_farads};
}

/* Newton's step from `from` to `to`, shortened where it climbs an exponential beyond its knee:
 * to the voltage that gives the current which the tangent promised. */
INLINE lanes junction_limit(lanes knee_volts, lanes octaves_per_volt, lanes from, lanes to) {
    const lanes start = lanes_max(from, knee_volts), per_volt = octaves_per_volt * LN_2;
    const lanes climb = (to - start) * per_volt;
    const lane_bits steep = lanes_above(climb, lanes_of(1));
    if (!UNLIKELY(lanes_any(steep))) return to;
    return lanes_select(steep, start + lanes_log2(1 + climb) / octaves_per_volt, to);
}

#endif
