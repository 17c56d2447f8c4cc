/* [audio thread] What saves Newton steps at a junction: knowing the resistance that drives it.
 * Well below the knee, where its own resistance is the larger, a junction hardly matters, and its
 * voltage need not be known well. Above the knee it is driven by a current. */
#ifndef AFX_CIRCUIT_GUIDE_H
#define AFX_CIRCUIT_GUIDE_H

#include "plan.h"

#define NEVER_VOLTS 1e30
#define IDLE_THERMAL_VOLTS 4 /* how far below its knee a junction hardly matters */

typedef struct {
    lanes knee_volts, per_volt, thermal_volts;
    lanes tolerance, share;          /* as in `port_group` */
    lanes slack, idle_from, idle_to; /* a share of the way out of that range is added */
} port_guide;

/* For the operating point: no short cuts, and tight tolerances. */
static void guide_strictly(const circuit_plan *plan, port_guide *out) {
    const port_group *group = plan_table(plan, PORT_GROUPS);
    for (int g = 0; g * LANES < plan->ports; g++) {
        out[g] = (port_guide){.knee_volts = lanes_of(NEVER_VOLTS),
                              .tolerance = 1e-4 * group[g].tolerance,
                              .share = 1e-4 * group[g].tolerance_share};
    }
}

/* Where an exponential's own resistance has fallen to so many ohms, less so many thermal voltages.
 */
INLINE lanes knee_of(const exponential *law, lanes ohms, double lower_by) {
    const lanes siemens = law->amps * LN_2 * law->octaves_per_volt;
    const lanes octaves =
        lanes_log2(lanes_clamp(ohms, 1, 1e6) * siemens + 1e-300) + lower_by * LOG2_E;
    return lanes_select(lanes_above(siemens, lanes_of(0)), -octaves / law->octaves_per_volt,
                        lanes_of(NEVER_VOLTS));
}

static void guide_by(const circuit_plan *plan, columns transfer, port_guide *out) {
    const port_group *group = plan_table(plan, PORT_GROUPS);
    const device_group *device = plan_table(plan, DEVICES);
    for (int g = 0; g * LANES < plan->ports; g++, device++) {
        lanes own = lanes_of(0), other = own;
        for (int k = g * LANES; k < plan->ports && k < (g + 1) * LANES; k++) {
            own += unit_column(k, g) * column(transfer, k)[g];
            other += unit_column(k ^ 1, g) * column(transfer, k)[g];
        }
        const lanes ohms = lanes_abs(own * device->share + (own - other) * device->base.present);
        const lanes per_volt = lanes_max(LN_2 * device->ideal.octaves_per_volt, lanes_of(1e-3));
        const lanes knee = knee_of(&device->ideal, ohms, 0);
        const lanes leaks_from =
            lanes_min(knee_of(&device->leakage, lanes_abs(own), IDLE_THERMAL_VOLTS),
                      knee_of(&device->recombination.law, ohms, IDLE_THERMAL_VOLTS));
        const lane_bits is_junction = lanes_above(lanes_of(NEVER_VOLTS), knee);
        lane_bits has_channel = lanes_above(lanes_of(1e6), device->channel.threshold_volts);
        if (device->terms & TERM_BODY) has_channel = is_junction;
        out[g] = (port_guide){
            .knee_volts = knee,
            .per_volt = per_volt,
            .thermal_volts = 1 / per_volt,
            .tolerance = group[g].tolerance,
            /* In breakdown, a share of the voltage would be several thermal voltages. */
            .share = lanes_where(~is_junction | has_channel, group[g].tolerance_share),
            .slack =
                lanes_where(is_junction, lanes_select(has_channel, lanes_of(0.02), lanes_of(0.25))),
            .idle_from = 1 - device->breakdown.volts,
            .idle_to = lanes_min(knee - IDLE_THERMAL_VOLTS / per_volt, leaks_from),
        };
    }
}

/* The lanes in which a step from `v` is short enough to be the last. */
INLINE lane_bits is_settled(const port_guide *guide, lanes v, lanes step, double looseness) {
    const lanes depth = lanes_max(lanes_min(guide->idle_to - v, v - guide->idle_from), lanes_of(0));
    return lanes_above(looseness * (guide->tolerance + guide->share * lanes_abs(v)) +
                           guide->slack * depth,
                       lanes_abs(step));
}

/* Above the knee, go to the voltage that gives the current which the tangent promised. Newton's own
 * step overshoots on the way up, and on the way down it is never longer than a thermal voltage. */
INLINE lanes guided(const port_guide *guide, lanes from, lanes to, bool is_first) {
    const lanes thermal = guide->thermal_volts;
    /* Feedback can lower the knee. A fall of nearly a thermal voltage gives that away. */
    const lane_bits creeps =
        lanes_above(lanes_of(is_first ? 0 : 0.08), lanes_abs((from - to) * guide->per_volt - 0.92));
    const lanes knee = guide->knee_volts - lanes_where(creeps, 5 * thermal);
    const lanes start = lanes_max(from, knee), climb = (to - start) * guide->per_volt;
    const lane_bits driven = lanes_above(from, knee + 2 * thermal);
    const lane_bits steep =
        lanes_above(climb, lanes_of(1)) | (driven & lanes_above(lanes_abs(climb), lanes_of(0.1)));
    if (!lanes_any(steep)) return to;
    const lanes promised =
        start + LN_2 * thermal * lanes_log2(lanes_max(1 + climb, lanes_of(1e-30)));
    return lanes_select(steep, lanes_max(promised, lanes_min(to, knee - 2 * thermal)), to);
}

#endif
