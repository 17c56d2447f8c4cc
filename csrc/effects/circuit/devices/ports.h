/* What the solver sees of devices: ports, four to a group, one in each lane.
 * A port is a pair of nodes. The solver gives its voltage, and gets back the current and the
 * charge that go through the device from the first node to the second. */
#ifndef AFX_CIRCUIT_PORTS_H
#define AFX_CIRCUIT_PORTS_H

#include "dsp/lanes.h"

/* Lane k of slope [x] is the derivative of port k by the voltage of port k ^ x. So [0] is by its
 * own voltage, and [1] by its neighbour's. [2] and [3] are 0 unless the group has WIDE_TERMS. */
typedef struct {
    lanes amps, siemens[LANES];
    lanes coulombs, farads[LANES];
    lanes latch; /* for `port_past`: a switch's position, or a gate's capacitance */
} port_response;

/* One member at a time: GCC turns an initialiser into a block fill, which takes 40 ns. */
INLINE void respond_with_nothing(port_response *out) {
    out->amps = out->coulombs = out->latch = lanes_of(0);
    out->siemens[0] = out->siemens[1] = out->siemens[2] = out->siemens[3] = lanes_of(0);
    out->farads[0] = out->farads[1] = out->farads[2] = out->farads[3] = lanes_of(0);
}

/* The ports at the last sample. All zeros will do at the start. Only PAST_TERMS read it. */
typedef struct {
    lanes volts, coulombs, latch;
} port_past;

#endif
