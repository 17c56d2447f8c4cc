/* The nonlinear root of the Pultec's amplifier. Newton's method solves all four tubes and the
 * feedback loop at once, so the loop has no delay. */
#ifndef AFX_PULTEC_TUBES_H
#define AFX_PULTEC_TUBES_H

#include "effects/parts/push_pull.h"
#include "wdf/network.h"
#include "wdf/triode.h"

#define HALF_PRIMARY_OHMS 400
#define FEEDBACK_TURNS 0.005

/* A driver's cathode, as the halves' common current and their difference see it. The difference
 * sees half of the 820 ohms between the cathodes, which also divides the feedback. */
#define DRIVER_COMMON_OHMS (360.0 + 2 * 1e3)
#define DRIVER_DIFFERENCE_OHMS (360.0 * 410 / (360 + 410))
#define DRIVER_OWN_OHMS ((DRIVER_COMMON_OHMS + DRIVER_DIFFERENCE_OHMS) / 2)
#define DRIVER_OTHER_OHMS ((DRIVER_COMMON_OHMS - DRIVER_DIFFERENCE_OHMS) / 2)
#define FEEDBACK_RATIO (FEEDBACK_TURNS * 410 / (360 + 410))

/* In an octet, the drivers come first and the output tubes second. */
#define BY_STAGE(driver, output)                                                                   \
    { driver, driver, driver, driver, output, output, output, output }

static const koren_parts MAKE_UP_TUBES = {
    .over_mu = BY_STAGE(1 / 100.0f, 1 / 21.5f),
    .ex = BY_STAGE(1.4f, 1.3f),
    .two_over_kg1 = BY_STAGE(2 / 1060.0f, 2 / 1180.0f),
    .kp = BY_STAGE(600, 84),
    .over_kp = BY_STAGE(1 / 600.0f, 1 / 84.0f),
    .kvb = BY_STAGE(300, 300),
};

enum { DRIVER, OUTPUT, STAGES };
enum { NEAR_PROBE, FAR_PROBE };
enum { LOAD_PROBE, CORE_PROBE };
enum { CORE_STATES = 3 };

/* Each stage's grid and anode, above its cathode. */
typedef struct {
    lanes grid_v[STAGES], anode_v[STAGES];
} make_up_volts;

/* The tubes and their loads as a linear circuit, true near the point `at`. Each stage in turn is
 * written in terms of the core's voltage, which then closes the loop. */
typedef struct {
    make_up_volts at;
    lanes change_a[STAGES], grid_siemens[STAGES], anode_siemens[STAGES];
    lanes leak_a, leak_siemens;  /* into the output tube's grid, with its source's resistance */
    lanes leak_share;            /* how far that falls for an ampere in the driver */
    lanes load_ohms, drive_ohms; /* the driver's anode and the next grid, for the same */
    lanes own_share, other_share, over_output, current_gain;
    lanes core_siemens[STAGES], over_loop;
} make_up_tangent;

/* Departures from rest. */
typedef struct {
    lanes anode_a[STAGES], grid_a;
} make_up_currents;

typedef struct {
    make_up_volts volts;
    make_up_currents currents;
} make_up_solution;

typedef struct {
    wdf_network from_plate, from_grid, cathode, transformer;
    make_up_volts rest;
    lanes rest_a[STAGES];
    double rest_gain; /* volts out for a volt between the grids, at 1 kHz */
} make_up_parts;

/* A tangent is taken in three steps, which can overlap with other pairs'. */
INLINE koren_e1 make_up_aim(make_up_tangent *t, make_up_volts at) {
    UNROLL for (int stage = 0; stage < STAGES; stage++) {
        at.grid_v[stage] = tangent_point(at.grid_v[stage]);
        at.anode_v[stage] = tangent_point(at.anode_v[stage]);
    }
    t->at = at;
    return koren_e1_at(&MAKE_UP_TUBES, octet_join(at.grid_v[DRIVER], at.grid_v[OUTPUT]),
                       octet_join(at.anode_v[DRIVER], at.anode_v[OUTPUT]));
}

INLINE void make_up_linearise(const make_up_parts *parts, make_up_tangent *t, koren_e1 e1) {
    const triode_points tubes = triode_koren(&MAKE_UP_TUBES, e1);
    t->change_a[DRIVER] = octet_first(tubes.current_a) - parts->rest_a[DRIVER];
    t->change_a[OUTPUT] = octet_second(tubes.current_a) - parts->rest_a[OUTPUT];
    t->grid_siemens[DRIVER] = octet_first(tubes.grid_siemens);
    t->grid_siemens[OUTPUT] = octet_second(tubes.grid_siemens);
    t->anode_siemens[DRIVER] = octet_first(tubes.anode_siemens);
    t->anode_siemens[OUTPUT] = octet_second(tubes.anode_siemens);
}

/* The Jacobian's part of a Newton step.  */
INLINE void make_up_invert(const make_up_parts *parts, make_up_tangent *t) {
    const lanes across_ohms = parts->from_plate.probe[FAR_PROBE].from_source;
    const lanes grid_ohms = parts->from_grid.probe[NEAR_PROBE].from_source;
    const lanes at_v = t->at.grid_v[OUTPUT], knee_v = lanes_clamp(at_v + 0.25, 0, 0.5);
    const lanes over_leak = 1 / (2e3 + 2 * knee_v * grid_ohms);
    t->leak_a = (knee_v * knee_v + lanes_max(at_v - 0.25, lanes_of(0))) * over_leak;
    t->leak_siemens = 2 * knee_v * over_leak;
    t->leak_share = t->leak_siemens * across_ohms;
    t->load_ohms = parts->from_plate.probe[NEAR_PROBE].from_source - across_ohms * t->leak_share;
    t->drive_ohms = across_ohms - grid_ohms * t->leak_share;

    const lanes slope = t->grid_siemens[DRIVER] + t->anode_siemens[DRIVER];
    const lanes own = (1 + slope * DRIVER_OWN_OHMS) + t->anode_siemens[DRIVER] * t->load_ohms;
    const lanes other = slope * DRIVER_OTHER_OHMS;
    const lanes over_determinant = 1 / (own * lanes_swap(own) - other * lanes_swap(other));
    t->own_share = lanes_swap(own) * over_determinant;
    t->other_share = other * over_determinant;
    t->core_siemens[DRIVER] =
        FEEDBACK_RATIO * (t->own_share * slope + t->other_share * lanes_swap(slope));

    const lanes gm = t->grid_siemens[OUTPUT], gp = t->anode_siemens[OUTPUT];
    const lanes cathode_ohms = parts->cathode.probe[0].from_source;
    t->over_output = 1 / ((1 + gp * HALF_PRIMARY_OHMS) + (gm + gp) * cathode_ohms);
    t->current_gain = gm * t->drive_ohms * t->over_output;
    const lanes siemens = gp * t->over_output + t->current_gain * t->core_siemens[DRIVER];
    t->core_siemens[OUTPUT] = -siemens;

    const lanes core_ohms = parts->transformer.probe[CORE_PROBE].from_source;
    t->over_loop = 1 / (1 + core_ohms * (siemens + lanes_swap(siemens)));
}

static void make_up_move_tangent(const make_up_parts *parts, make_up_tangent *t,
                                 const make_up_volts *at) {
    make_up_linearise(parts, t, make_up_aim(t, *at));
    make_up_invert(parts, t);
}

/* A stage's change of current by its tangent. */
INLINE lanes make_up_current(const make_up_tangent *t, int stage, lanes grid_v, lanes anode_v) {
    return (t->change_a[stage] + t->anode_siemens[stage] * (anode_v - t->at.anode_v[stage])) +
           t->grid_siemens[stage] * (grid_v - t->at.grid_v[stage]);
}

/* One step of Newton's method. `open` and `open_core_v` are the voltages at the resting currents.
 */
INLINE make_up_solution make_up_solve(const make_up_parts *parts, const make_up_tangent *t,
                                      const make_up_volts *open, lanes open_core_v) {
    const lanes leak_a =
        t->leak_a + t->leak_siemens * (open->grid_v[OUTPUT] - t->at.grid_v[OUTPUT]);
    const lanes plate_v =
        open->anode_v[DRIVER] - parts->from_plate.probe[FAR_PROBE].from_source * leak_a;
    const lanes grid_v =
        open->grid_v[OUTPUT] - parts->from_grid.probe[NEAR_PROBE].from_source * leak_a;

    /* The currents if the core stood at 0 V. */
    const lanes unloaded_a = make_up_current(t, DRIVER, open->grid_v[DRIVER], plate_v);
    const lanes driver_a = t->own_share * unloaded_a - t->other_share * lanes_swap(unloaded_a);
    const lanes output_a =
        make_up_current(t, OUTPUT, grid_v, open->anode_v[OUTPUT]) * t->over_output -
        t->current_gain * driver_a;

    const lanes core_ohms = parts->transformer.probe[CORE_PROBE].from_source;
    const lanes core_v =
        (open_core_v + core_ohms * (output_a - lanes_swap(output_a))) * t->over_loop;
    const lanes i1 = driver_a + t->core_siemens[DRIVER] * core_v;
    const lanes i2 = output_a + t->core_siemens[OUTPUT] * core_v;
    const lanes k1_v =
        DRIVER_OWN_OHMS * i1 + DRIVER_OTHER_OHMS * lanes_swap(i1) - FEEDBACK_RATIO * core_v;
    const lanes k2_v = parts->cathode.probe[0].from_source * i2;
    return (make_up_solution){
        .volts.grid_v = {open->grid_v[DRIVER] - k1_v, (grid_v - t->drive_ohms * i1) - k2_v},
        .volts.anode_v = {(plate_v - t->load_ohms * i1) - k1_v,
                          (open->anode_v[OUTPUT] - core_v) - (HALF_PRIMARY_OHMS * i2 + k2_v)},
        .currents = {{i1, i2}, leak_a - t->leak_share * i1},
    };
}

/* Whether a solution lies too far from where the tangent was taken. The bend of the output tubes'
 * grid current is sharp, so the tolerance shrinks near it. */
INLINE bool make_up_strayed(const make_up_volts *at, const make_up_volts *now) {
    const lanes to_knee_v = -0.25 - lanes_max(at->grid_v[OUTPUT], now->grid_v[OUTPUT]);
    const lanes driver_v = lanes_abs(now->grid_v[DRIVER] - at->grid_v[DRIVER]) +
                           0.01 * lanes_abs(now->anode_v[DRIVER] - at->anode_v[DRIVER]);
    const lanes output_v = lanes_abs(now->grid_v[OUTPUT] - at->grid_v[OUTPUT]) +
                           0.05 * lanes_abs(now->anode_v[OUTPUT] - at->anode_v[OUTPUT]);
    return lanes_any(lanes_above(driver_v, lanes_of(0.05)) |
                     lanes_above(output_v, lanes_clamp(to_knee_v, 0.1, 0.5)));
}

#endif
