/* A controlled switch. Its contacts are in an even lane, and its control in the next. */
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

/* g = (ROFF / RON)^position / ROFF. A switch that snaps closes above threshold + hysteresis, and
 * opens below threshold - hysteresis. A gradual one moves by 3 x^2 - 2 x^3 over its travel. */
INLINE void add_switch(port_response *out, const switch_contacts *contacts, const port_past *past,
                       lanes v) {
    const lanes control = lanes_swap(v) - contacts->threshold;
    const lanes was_on = lanes_abs(past->latch - contacts->starts_on);
    const lane_bits closed = lanes_above(control, contacts->hysteresis * (1 - 2 * was_on));
    const lanes x = lanes_select(lanes_above(lanes_abs(contacts->per_width), lanes_of(0)),
                                 lanes_clamp(0.5 + control * contacts->per_width, 0, 1),
                                 lanes_where(closed, lanes_of(1)));
    const lanes siemens =
        contacts->off_siemens * lanes_exp2(contacts->octaves * x * x * (3 - 2 * x));
    out->amps += siemens * v;
    out->siemens[0] += siemens;
    out->siemens[1] +=
        siemens * v * (6 * LN_2) * contacts->octaves * contacts->per_width * x * (1 - x);
    out->latch = lanes_abs(x - contacts->starts_on);
}

#endif
