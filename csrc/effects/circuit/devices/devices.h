/* Diodes, transistors and switches, four ports at a time. This is all that the solver includes.
 * Every device is a sum of terms. A group computes the terms that any of its devices has, and the
 * others have zeros there. analogfx/_models/netlist/devices/group.py packs it. */
#ifndef AFX_CIRCUIT_DEVICES_H
#define AFX_CIRCUIT_DEVICES_H

#include "bipolar.h"
#include "junction.h"
#include "ports.h"

enum {
    TERM_DEPLETION = 1 << 0,
    TERM_LEAKAGE = 1 << 1,
    TERM_TRANSPORT = 1 << 2,
    TERM_INJECTION = 1 << 3,
    TERM_ROLL_OFF = 1 << 4,

    WIDE_TERMS = 0, /* a port depends on the other pair of lanes */
    PAST_TERMS = 0, /* `port_past` is read */
};

typedef struct {
    uint64_t terms;
    exponential ideal;
    lanes knee_volts;
    lanes share;     /* of the ideal current that crosses the junction: 1, or 1 / beta */
    lanes transit_s; /* TT, or TR */
    depletion_layer depletion;
    exponential leakage;
    bipolar_base base;
    lanes forward_transit_s;
} device_group;

/* [audio thread] The ports' currents and charges at the voltages `v`. */
INLINE port_response devices_respond(const device_group *group, const port_past *past, lanes v) {
    (void)past;
    const uint64_t terms = group->terms;
    const curve ideal = shockley(&group->ideal, v);
    port_response out = {.amps = group->share * ideal.value,
                         .siemens = {group->share * ideal.slope},
                         .coulombs = group->transit_s * ideal.value,
                         .farads = {group->transit_s * ideal.slope}};
    if (terms & TERM_DEPLETION) {
        const curve charge = depletion_charge(&group->depletion, v);
        out.coulombs += charge.value, out.farads[0] += charge.slope;
    }
    if (terms & TERM_LEAKAGE) {
        const curve leak = shockley(&group->leakage, v);
        out.amps += leak.value, out.siemens[0] += leak.slope;
    }
    if (terms & TERM_TRANSPORT) {
        surface per_qb = early_effect(&group->base, v);
        if (terms & TERM_INJECTION)
            per_qb = high_injection(&group->base, per_qb, ideal, terms & TERM_ROLL_OFF);
        add_transport(&out, ideal, per_qb);
        const surface forward = {.value = ideal.value, .by_own = ideal.slope};
        add_forward_transit(&out, group->forward_transit_s, forward, per_qb);
    }
    return out;
}

/* [audio thread] How far a step from `from` to `to` may go. A lane that is not held back is
 * exactly `to`. */
INLINE lanes devices_limit(const device_group *group, lanes from, lanes to) {
    return junction_limit(group->knee_volts, group->ideal.octaves_per_volt, from, to);
}

#endif
