/* What a MOSFET's bulk and oxide add to its channel. Lanes 0, 1 and 2 are the ports from the gate
 * to source, drain and bulk. */
#ifndef AFX_CIRCUIT_MOSFET_H
#define AFX_CIRCUIT_MOSFET_H

#include "fet.h"

typedef struct {
    double gamma, phi, root_phi;
    double oxide_farads;
} mosfet_body;

/* Meyer's capacitances from the gate to source, drain and bulk. The channel's part is two thirds
 * of the oxide's, shared between its ends by how far it is from saturation. */
INLINE lanes meyer_farads(const mosfet_body *body, lanes drive) {
    const bool forward = drive[0] >= drive[1];
    const double on = forward ? drive[0] : drive[1], across = fabs(drive[0] - drive[1]);
    const lanes parts = lanes_clamp((lanes){1, 1, 0} + (lanes){2, 2, -1} * (on / body->phi), 0, 1);
    const double saturation = on > 0.025 ? on : 0.025;
    const double slack = saturation > across ? saturation - across : 0;
    const double x = slack / (saturation + slack);
    const double source = 2. / 3 * (1 - x * x), drain = 2. / 3 * x * (2 - x);
    return body->oxide_farads * parts *
           (forward ? (lanes){source, drain, 1} : (lanes){drain, source, 1});
}

/* They are not the slopes of any charge, so their charge is summed from sample to sample. */
INLINE void add_meyer_charge(port_response *out, lanes farads, const port_past *past, lanes v) {
    const lanes mean_farads = 0.5 * (farads + past->latch);
    out->coulombs += past->coulombs * (lanes){1, 1, 1, 0} + mean_farads * (v - past->volts);
    out->farads[0] += mean_farads;
    out->latch = farads;
}

/* The body effect raises the threshold by gamma sqrt(phi - vbs), or by its tangent for vbs > 0. */
INLINE void add_mosfet(port_response *out, const fet_channel *channel, const mosfet_body *body,
                       const port_past *past, lanes v) {
    const bool forward = v[0] >= v[1];
    const double vbs = (forward ? v[0] : v[1]) - v[2];
    const double root = vbs < 0 ? sqrt(body->phi - vbs) : body->root_phi;
    const double depth = vbs < 0 ? root : root - 0.5 * vbs / root;
    const lanes drive = v - channel->threshold_volts - (depth > 0 ? body->gamma * depth : 0);
    const lanes by_vbs =
        add_channel(out, channel, drive) * (depth > 0 ? -0.5 * body->gamma / root : 0);

    const lanes is_source = {forward, !forward};
    out->siemens[0] += by_vbs * is_source;
    out->siemens[1] += by_vbs * lanes_swap(is_source);
    out->siemens[2] -= by_vbs * (lanes){1, 0};
    out->siemens[3] -= by_vbs * (lanes){0, 1};
    if (body->oxide_farads > 0) add_meyer_charge(out, meyer_farads(body, drive), past, v);
}

#endif
