/* The channel of a JFET or a level 1 MOSFET. The port from gate to source is in an even lane, and
 * that from gate to drain in the next. Either end may act as the source. */
#ifndef AFX_CIRCUIT_FET_H
#define AFX_CIRCUIT_FET_H

#include "junction.h"
#include "ports.h"

typedef struct {
    lanes threshold_volts;
    lanes square, cube; /* beta b, and beta (1 - b) / (PB - VTO) */
    lanes per_volt;     /* lambda */
} fet_channel;

/* id = (1 + lambda |vds|) (f(vgs - Vth) - f(vgd - Vth)), with f(x) = square x^2 + cube x^3 for
 * x > 0. That one line covers cut-off, the linear region and saturation. `drive` is v - Vth.
 * Returns the derivative of id by Vth. */
INLINE lanes add_channel(port_response *out, const fet_channel *channel, lanes drive) {
    const lanes x = lanes_max(drive, lanes_of(0)), across = drive - lanes_swap(drive);
    const lanes f = x * x * (channel->square + channel->cube * x);
    const lanes net = f - lanes_swap(f), shortening = 1 + channel->per_volt * lanes_abs(across);
    const lanes gain = shortening * x * (2 * channel->square + 3 * channel->cube * x);
    const lanes by_across = channel->per_volt * lanes_abs(net);
    out->amps += shortening * net;
    out->siemens[0] += gain + by_across;
    out->siemens[1] -= lanes_swap(gain) + by_across;
    return lanes_swap(gain) - gain;
}

/* A step may turn a channel on by half a volt, or treble its drive. */
INLINE lanes channel_limit(const fet_channel *channel, lanes from, lanes to) {
    const lanes drive = lanes_max(from - channel->threshold_volts, lanes_of(0));
    return lanes_min(to, channel->threshold_volts + 0.5 + 3 * drive);
}

#endif
