/* A controlled switch. Its contacts are in an even lane, and its control in the next, whose latch
 * holds how far the control moved in the last sample. */
#ifndef AFX_CIRCUIT_SWITCH_H
#define AFX_CIRCUIT_SWITCH_H

#include "dsp/fastmath.h"
#include "ports.h"

typedef struct {
    lanes off_siemens, octaves; /* 1 / ROFF, and log2(ROFF / RON) */
    lanes threshold, hysteresis;
    lanes per_width; /* of a gradual switch's travel; 0 for one that snaps */
    lanes starts_on; /* 1 or 0. The latch is 1 while the switch is in its other position. */
} switch_contacts;

/* A switch that snaps closes above threshold + hysteresis, and opens below threshold - hysteresis.
 * One that pulls its own control back, as in an oscillator, would leave that sample no solution.
 * So a control that was on its way out of the band between them is taken to have left it. */
INLINE lane_bits is_closed(const switch_contacts *contacts, const port_past *past, lanes control) {
    const lanes last = lanes_swap(past->volts) - contacts->threshold;
    const lanes before = last - lanes_swap(past->latch), due = 2 * last - before;
    const lane_bits leaves =
        lanes_above(contacts->hysteresis, lanes_max(lanes_abs(last), lanes_abs(before))) &
        lanes_above(lanes_abs(due), contacts->hysteresis);
    const lanes was_on = lanes_abs(past->latch - contacts->starts_on);
    return lanes_above(lanes_select(leaves, due, control), contacts->hysteresis * (1 - 2 * was_on));
}

/* g = (ROFF / RON)^position / ROFF. A gradual switch moves by 3 x^2 - 2 x^3 over its travel. */
INLINE void add_switch(port_response *out, const switch_contacts *contacts, const port_past *past,
                       lanes v) {
    const lanes control = lanes_swap(v) - contacts->threshold;
    const lane_bits closed = is_closed(contacts, past, control), even = {-1ull, 0, -1ull, 0};
    const lanes x = lanes_select(lanes_above(lanes_abs(contacts->per_width), lanes_of(0)),
                                 lanes_clamp(0.5 + control * contacts->per_width, 0, 1),
                                 lanes_where(closed, lanes_of(1)));
    const lanes siemens =
        contacts->off_siemens * lanes_exp2(contacts->octaves * x * x * (3 - 2 * x));
    out->amps += siemens * v;
    out->siemens[0] += siemens;
    out->siemens[1] +=
        siemens * v * (6 * LN_2) * contacts->octaves * contacts->per_width * x * (1 - x);
    out->latch = lanes_select(even, lanes_abs(x - contacts->starts_on), v - past->volts);
}

#endif
