/* Diodes, transistors and switches, four ports at a time. This is all that the solver includes.
 * Every device is a sum of terms. A group computes the terms that any of its devices has, and the
 * others have zeros there. analogfx/_models/netlist/devices/group.py packs it. */
#ifndef AFX_CIRCUIT_DEVICES_H
#define AFX_CIRCUIT_DEVICES_H

#include "base_resistance.h"
#include "bipolar.h"
#include "diode.h"
#include "fet.h"
#include "junction.h"
#include "mosfet.h"
#include "ports.h"
#include "switch.h"

enum {
    TERM_DEPLETION = 1 << 0,
    TERM_LEAKAGE = 1 << 1,
    TERM_TRANSPORT = 1 << 2,
    TERM_INJECTION = 1 << 3,
    TERM_ROLL_OFF = 1 << 4,
    TERM_TRANSIT_BIAS = 1 << 5,
    TERM_BREAKDOWN = 1 << 6,
    TERM_RECOMBINATION = 1 << 7,
    TERM_DIODE_KNEE = 1 << 8,
    TERM_CHANNEL = 1 << 9,
    TERM_SWITCH = 1 << 10,
    TERM_BASE_RESISTANCE = 1 << 11,
    TERM_BODY = 1 << 12,
    TERM_WIDE_FORMULA = 1 << 30, /* a B source, which sources.h adds */

    /* A port depends on the other pair of lanes. */
    WIDE_TERMS = TERM_BASE_RESISTANCE | TERM_BODY | TERM_WIDE_FORMULA,
    PAST_TERMS = TERM_SWITCH | TERM_BODY, /* `port_past` is read */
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
    transit_bias transit_bias;
    reverse_breakdown breakdown;
    recombination_current recombination;
    diode_knee diode_knee;
    fet_channel channel;
    switch_contacts contacts;
    base_resistance base_resistance;
    mosfet_body body;
} device_group;

/* [audio thread] As `devices_respond`. Where `terms` is a constant, the rest is not compiled.
 * It has the group's terms, and may have more if they are not WIDE_TERMS or PAST_TERMS. */
INLINE port_response devices_respond_with(uint64_t terms, const device_group *group,
                                          const port_past *past, lanes v) {
    const curve ideal = shockley(&group->ideal, v);
    curve current = ideal;
    if (terms & TERM_BREAKDOWN) current = with_breakdown(&group->breakdown, current, v);
    if (terms & TERM_RECOMBINATION) current = with_recombination(&group->recombination, current, v);
    if (terms & TERM_DIODE_KNEE) current = with_knee(&group->diode_knee, current);
    port_response out;
    respond_with_nothing(&out);
    out.amps = group->share * current.value, out.siemens[0] = group->share * current.slope;
    out.coulombs = group->transit_s * current.value;
    out.farads[0] = group->transit_s * current.slope;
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
        if (terms & TERM_BASE_RESISTANCE)
            add_base_resistance(&out, &group->base_resistance, per_qb, v);
        add_transport(&out, ideal, per_qb);
        surface forward = {.value = ideal.value, .by_own = ideal.slope};
        if (terms & TERM_TRANSIT_BIAS) forward = slowed(&group->transit_bias, ideal, v);
        add_forward_transit(&out, group->forward_transit_s, forward, per_qb);
    }
    if (terms & TERM_BODY)
        add_mosfet(&out, &group->channel, &group->body, past, v);
    else if (terms & TERM_CHANNEL)
        add_channel(&out, &group->channel, v - group->channel.threshold_volts);
    if (terms & TERM_SWITCH) add_switch(&out, &group->contacts, past, v);
    return out;
}

/* [audio thread] The ports' currents and charges at the voltages `v`. */
INLINE port_response devices_respond(const device_group *group, const port_past *past, lanes v) {
    return devices_respond_with(group->terms, group, past, v);
}

/* [audio thread] How far a step from `from` to `to` may go. A lane that is not held back is
 * exactly `to`. */
INLINE lanes devices_limit(const device_group *group, lanes from, lanes to) {
    const reverse_breakdown *reverse = &group->breakdown;
    if (group->terms & TERM_BREAKDOWN)
        to = -junction_limit(reverse->knee_volts, reverse->law.octaves_per_volt, -from, -to);
    if (group->terms & TERM_CHANNEL) to = channel_limit(&group->channel, from, to);
    return junction_limit(group->knee_volts, group->ideal.octaves_per_volt, from, to);
}

#endif
