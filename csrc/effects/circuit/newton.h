/* [audio thread] Newton's method, and what is tried when that fails. */
#ifndef AFX_CIRCUIT_NEWTON_H
#define AFX_CIRCUIT_NEWTON_H

#include "step.h"

/* Sizes up to this have a solver of their own. */
enum { MAX_UNROLLED_PORTS = 12, ANY_SIZE = -1 };

enum { PLAIN_STEPS = 16, RELAXED_STEPS = 60 };

/* A step with `damping` added to the Jacobian's diagonal. Says if the determinant is negative. */
static bool find_step(const problem *problem, const lanes *open_volts, solution *out,
                      double damping) {
    const int ports = problem->plan->ports, height = groups_for(ports);
    linearise(problem, out, open_volts, problem->jacobian, ports);
    for (int k = 0; damping && k < ports; k++) cells(problem->jacobian + k * height)[k] += damping;
    return eliminate(problem->jacobian, ports, ports + 1);
}

/* Newton's method can circle for ever, so a port that turns back has its reach halved. */
static void close_in(const problem *problem, solution *out, const lanes *step, lanes *last_move,
                     lanes *reach) {
    for (int g = 0; g * LANES < problem->plan->ports; g++) {
        const lane_bits turned = lanes_above(lanes_of(0), step[g] * last_move[g]);
        reach[g] = lanes_select(turned, 0.5 * lanes_abs(last_move[g]), 1.5 * reach[g]) + 1e-6;
        const lanes from = out->volts[g], move = lanes_min(lanes_max(step[g], -reach[g]), reach[g]);
        out->volts[g] = limited(problem, g, out->steps - 1, from, from + move);
        last_move[g] = out->volts[g] - from;
    }
}

/* Go on from `out->steps`. Where a latch is flipping, the solution that it left is gone, and the
 * method haunts the spot. A negative determinant shows that. Damping it until it is positive lets
 * the ports flow to the other state, as stray capacitance would (pseudo-transient continuation). */
static bool persevere(const problem *problem, const lanes *open_volts, solution *out,
                      int most_steps) {
    const int ports = problem->plan->ports, height = groups_for(ports);
    const lanes *step = problem->jacobian + ports * height;
    lanes last_move[MAX_PORT_GROUPS], reach[MAX_PORT_GROUPS];
    for (int g = 0; g < height; g++) last_move[g] = lanes_of(0), reach[g] = lanes_of(1e3);
    double damping = 0;
    bool latches = false;
    while (out->steps++, true) {
        const bool is_last = out->steps >= most_steps;
        const bool may_relax =
            !is_last && out->steps > PLAIN_STEPS && out->steps <= PLAIN_STEPS + RELAXED_STEPS;
        if (!may_relax) damping = 0;
        for (int g = 0; g < height; g++) find_tangent(problem, g, &out->volts[g], &out->tangent[g]);
        const bool folded = find_step(problem, open_volts, out, damping);
        if (!damping && finish(problem, out, step, height)) return true;
        if (is_last) break;
        latches |= folded;
        if (folded && may_relax) {
            damping = 4 * damping + 1;
        } else if (out->steps <= PLAIN_STEPS || (may_relax && latches)) {
            stride(problem, out, step);
            damping = damping > 0.5 ? damping / 4 : 0;
        } else {
            close_in(problem, out, step, last_move, reach);
        }
    }
    for (int g = 0; g < height; g++)
        out->currents[g] = follow_tangent(problem, g, &out->tangent[g], step[g]);
    return false;
}

/* Returns whether it converged within so many steps. `size` is the plan's ports, or ANY_SIZE. */
INLINE bool newton(const problem *problem, const lanes *open_volts, solution *out, int most_steps,
                   int size) {
    for (out->steps = 0; size != ANY_SIZE && out->steps < PLAIN_STEPS;) {
        const int height = groups_for(size);
        lanes jacobian[(MAX_UNROLLED_PORTS + 1) * MAX_UNROLLED_PORTS / LANES];
        const lanes *step = jacobian + size * height;
        out->steps++;
        for (int g = 0; g < height; g++) find_tangent(problem, g, &out->volts[g], &out->tangent[g]);
        linearise(problem, out, open_volts, jacobian, size);
        eliminate_unrolled(jacobian, size, size + 1);
        if (finish(problem, out, step, height)) return true;
        /* Through a copy, so that the compiler need not keep the Jacobian in memory. */
        UNROLL_4 for (int g = 0; g < height; g++) problem->jacobian[g] = step[g];
        stride(problem, out, problem->jacobian);
    }
    return persevere(problem, open_volts, out, most_steps);
}

#endif
