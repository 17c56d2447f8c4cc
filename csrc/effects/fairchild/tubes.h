/* The nonlinear root of the Fairchild's amplifier: a push-pull pair of 6386s, by Newton's method.
 *
 * Evaluating the tubes is the longest wait in a sample. So it is done for two samples at once, at
 * guesses of their voltages, and each sample then takes one Newton step from its guess. On music
 * that is enough, since the error left is of the order of the step squared. Guessing by
 * extrapolation alone would shorten the wait, but loses as much to further steps. */
#ifndef AFX_FAIRCHILD_TUBES_H
#define AFX_FAIRCHILD_TUBES_H

#include "effects/parts/push_pull.h"
#include "wdf/triode.h"

/* A step is small enough if it moves a tube by this share of its current, plus this much. */
#define PAIR_TOLERANCE 0.015
#define PAIR_TOLERANCE_A 1e-5

enum { EVEN, ODD };

/* The tubes, and what the networks around them look like: each ampere above the resting current
 * lowers their voltages. Ck couples the two halves' cathodes. */
typedef struct {
    lanes rest_a, anode_ohms, own_cathode_ohms, other_cathode_ohms;
    struct {
        octet count, anode_ohms, own_cathode_ohms, other_cathode_ohms;
    } twice; /* for two samples */
} pair_parts;

/* Above the cathode. */
typedef struct {
    lanes grid_v, anode_v;
} pair_drive;

/* The pair as two linear circuits, for an even sample and the odd one after it. Each is true near
 * its point `at`. */
typedef struct {
    pair_drive at[2];
    octet_halves current_a, grid_siemens, anode_siemens;
    octet_halves own_share, other_share; /* the inverse of the 2x2 Jacobian */
    newton_budget budget;
} pair_tangents;

/* The cathodes are given as the halves' common current and their difference see them. */
static pair_parts pair_parts_of(octet count, lanes anode_ohms, lanes common_ohms,
                                lanes difference_ohms) {
    const lanes own = (common_ohms + difference_ohms) / 2, other = common_ohms - own;
    return (pair_parts){
        .anode_ohms = anode_ohms,
        .own_cathode_ohms = own,
        .other_cathode_ohms = other,
        .twice = {count, octet_join(anode_ohms, anode_ohms), octet_join(own, own),
                  octet_join(other, other)},
    };
}

/* The tubes' voltages when they draw `change_a` more than at rest. */
INLINE pair_drive pair_loaded(const pair_parts *parts, pair_drive drive, lanes change_a) {
    const lanes cathode_v =
        parts->own_cathode_ohms * change_a + parts->other_cathode_ohms * lanes_swap(change_a);
    return (pair_drive){drive.grid_v - cathode_v,
                        (drive.anode_v - parts->anode_ohms * change_a) - cathode_v};
}

/* Evaluate the tubes at both points. */
INLINE void pair_linearise(const pair_parts *parts, pair_tangents *t) {
    UNROLL for (int sample = EVEN; sample <= ODD; sample++) {
        pair_drive *at = &t->at[sample];
        *at = (pair_drive){tangent_point(at->grid_v), tangent_point(at->anode_v)};
    }
    const pair_drive even = t->at[EVEN], odd = t->at[ODD];
    const triode_points tube =
        triode_6386(octet_join(even.grid_v, odd.grid_v), octet_join(even.anode_v, odd.anode_v),
                    parts->twice.count);
    t->current_a.whole = tube.current_a;
    t->grid_siemens.whole = tube.grid_siemens;
    t->anode_siemens.whole = tube.anode_siemens;
}

/* Must follow pair_linearise. */
INLINE void pair_invert(const pair_parts *parts, pair_tangents *t) {
    const octet anode_siemens = t->anode_siemens.whole;
    const octet cathode_siemens = t->grid_siemens.whole + anode_siemens;
    const octet own = (1 + anode_siemens * parts->twice.anode_ohms) +
                      cathode_siemens * parts->twice.own_cathode_ohms;
    const octet other = cathode_siemens * parts->twice.other_cathode_ohms;
    const octet determinant = own * octet_swap(own) - other * octet_swap(other);
    t->own_share.whole = octet_swap(own) / determinant;
    t->other_share.whole = other / determinant;
}

static pair_tangents pair_tangents_at(const pair_parts *parts, pair_drive at) {
    pair_tangents t = {.at = {at, at}};
    pair_linearise(parts, &t);
    pair_invert(parts, &t);
    return t;
}

/* The change of current at which a tangent and the networks agree: one step of Newton's method. */
INLINE lanes pair_solve(const pair_parts *parts, const pair_tangents *t, int sample,
                        pair_drive drive) {
    const pair_drive *at = &t->at[sample];
    const lanes unloaded_a = ((octet_half(&t->current_a, sample) - parts->rest_a) +
                              octet_half(&t->grid_siemens, sample) * (drive.grid_v - at->grid_v)) +
                             octet_half(&t->anode_siemens, sample) * (drive.anode_v - at->anode_v);
    return octet_half(&t->own_share, sample) * unloaded_a -
           octet_half(&t->other_share, sample) * lanes_swap(unloaded_a);
}

/* What a tube can conduct, so that even an unconverged answer is a possible one. */
INLINE lanes pair_possible(const pair_parts *parts, lanes change_a) {
    return lanes_min(lanes_max(change_a, -parts->rest_a), lanes_of(0.5));
}

/* [audio thread] Choose the next two points. The last tangent gives the even sample's, and the odd
 * sample's is the same move again from `last`. */
INLINE void pair_guess(const pair_parts *parts, pair_tangents *t, pair_drive last,
                       pair_drive drive) {
    const pair_drive even = pair_loaded(parts, drive, pair_solve(parts, t, ODD, drive));
    t->at[EVEN] = even;
    t->at[ODD] = (pair_drive){2 * even.grid_v - last.grid_v, 2 * even.anode_v - last.anode_v};
}

/* The lanes whose solution is too far from where their tangent was taken. */
INLINE lane_bits pair_strayed(const pair_parts *parts, const pair_tangents *t, int sample,
                              lanes change_a) {
    const lanes guess_a = octet_half(&t->current_a, sample);
    return lanes_above(lanes_abs(change_a - (guess_a - parts->rest_a)),
                       PAIR_TOLERANCE * guess_a + PAIR_TOLERANCE_A);
}

/* [audio thread] Further Newton steps. A channel that has converged keeps its point, so it comes
 * out the same whatever its neighbour does. */
static lanes pair_iterate(const pair_parts *parts, pair_tangents *t, int sample,
                          const pair_drive *drive, lanes change_a) {
    for (int step = 1; step < newton_steps_allowed(t->budget, 2); step++, t->budget.debt++) {
        lane_bits strayed = pair_strayed(parts, t, sample, change_a);
        if (!lanes_any(strayed)) break;
        strayed |= (lane_bits)lanes_swap((lanes)strayed);
        const pair_drive now = pair_loaded(parts, *drive, pair_possible(parts, change_a));
        t->at[sample].grid_v = lanes_select(strayed, now.grid_v, t->at[sample].grid_v);
        t->at[sample].anode_v = lanes_select(strayed, now.anode_v, t->at[sample].anode_v);
        pair_linearise(parts, t);
        pair_invert(parts, t);
        change_a = pair_solve(parts, t, sample, *drive);
    }
    return pair_possible(parts, change_a);
}

/* [audio thread] The change of current from rest. */
INLINE lanes pair_current(const pair_parts *parts, pair_tangents *t, int sample,
                          const pair_drive *drive) {
    const lanes change_a = pair_solve(parts, t, sample, *drive);
    const bool strayed = lanes_any(pair_strayed(parts, t, sample, change_a));
    return UNLIKELY(strayed) ? pair_iterate(parts, t, sample, drive, change_a) : change_a;
}

/* Amperes of difference for a volt between grid and ground, with Ck as a short circuit. */
INLINE lanes pair_transconductance(const pair_parts *parts, const pair_tangents *t) {
    const lanes half = octet_half(&t->grid_siemens, EVEN) /
                       (1 + octet_half(&t->anode_siemens, EVEN) * parts->anode_ohms);
    return half + lanes_swap(half);
}

#endif
