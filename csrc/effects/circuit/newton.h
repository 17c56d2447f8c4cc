/* [audio thread] Newton's method on v = p + K i(v): the ports' voltages v are what they would be
 * with no current, p, plus what the currents make of them through the linear parts, K. */
#ifndef AFX_CIRCUIT_NEWTON_H
#define AFX_CIRCUIT_NEWTON_H

#include "tangents.h"

/* Sizes up to this have a solver of their own. */
enum { MAX_UNROLLED_PORTS = 12, ANY_SIZE = -1 };

/* A sample's first steps limit each port by itself, and the next ones all together. After
 * PLAIN_STEPS it is in trouble. */
enum { SEPARATE_STEPS = 4, PLAIN_STEPS = 24, STEPS_IN_A_PHASE = 24 };

typedef struct {
    lanes volts[MAX_PORT_GROUPS]; /* a guess, to begin with */
    lanes currents[MAX_PORT_GROUPS];
    tangent tangent[MAX_PORT_GROUPS];
    lanes reach[MAX_PORT_GROUPS], last_step[MAX_PORT_GROUPS];
    int steps;
} solution;

/* Fill [I - K di/dv, p + K i - v]. */
INLINE void linearise(const problem *problem, const solution *at, const lanes *open_volts,
                      lanes *restrict jacobian, int ports) {
    const int height = groups_for(ports);
    lanes *error = jacobian + ports * height;
    UNROLL_4 for (int g = 0; g < height; g++) error[g] = open_volts[g] - at->volts[g];

    UNROLL for (int k = 0; k < ports; k += 2) {
        lanes *left = jacobian + k * height, *right = left + height;
        const tangent *line = &at->tangent[k / LANES];
        const cell *amps = cells(&line->amps) + k % LANES;
        const cell *own = cells(&line->siemens[0]) + k % LANES, *cross = own + LANES;
        const lanes *first = column(problem->transfer, k),
                    *second = column(problem->transfer, k + 1);
        UNROLL_4 for (int g = 0; g < height; g++) {
            error[g] += first[g] * amps[0] + second[g] * amps[1];
            left[g] = unit_column(k, g) - first[g] * own[0] - second[g] * cross[1];
            right[g] = unit_column(k + 1, g) - first[g] * cross[0] - second[g] * own[1];
        }
    }
    for (int k = 0; UNLIKELY(problem->wide) && k + LANES <= ports; k += LANES) {
        if (!is_wide(problem, k / LANES)) continue;
        for (int port = k; port < k + LANES; port++) {
            for (int x = 2; x < LANES; x++) {
                const double siemens = at->tangent[k / LANES].siemens[x][port % LANES];
                UNROLL_4 for (int g = 0; g < height; g++) jacobian[(port ^ x) * height + g] -=
                    column(problem->transfer, port)[g] * siemens;
            }
        }
    }
}

/* Shorten every port's move by the share that the most limited one is allowed. That is slower than
 * limiting each by itself, but the tangents stay those of one state of the circuit, which a loop
 * with a high gain needs. */
static void move_together(const problem *problem, solution *out, const lanes *step,
                          const lanes *to) {
    const int height = groups_for(problem->plan->ports);
    lanes share = lanes_of(1);
    for (int g = 0; g < height; g++) {
        const lanes allowed = lanes_abs(to[g] - out->volts[g]), wanted = lanes_abs(step[g]);
        share = lanes_min(
            lanes_select(lanes_above(wanted, 1.5 * allowed + 1e-9), allowed / wanted, lanes_of(1)),
            share);
    }
    share = -lanes_largest(-share);
    for (int g = 0; g < height; g++) {
        out->volts[g] = share[0] < 1 ? out->volts[g] + share * step[g] : to[g];
    }
}

/* Take one of the first steps. */
NEVER_INLINE void stride(const problem *problem, solution *out, const lanes *step) {
    lanes to[MAX_PORT_GROUPS];
    const bool together = out->steps > SEPARATE_STEPS;
    for (int g = 0; g * LANES < problem->plan->ports; g++) {
        const lanes from = out->volts[g];
        to[g] = limited(problem, g, out->steps - 1, from,
                        guided(&problem->guides[g], from, from + step[g], out->steps == 1));
        if (!together) out->volts[g] = to[g];
    }
    if (together) move_together(problem, out, step, to);
}

/* Take a step in a sample that is in trouble. Newton's method can circle for ever, so a port that
 * turns back has its reach halved. Where a latch is flipping, the solution that it left is gone,
 * and the method haunts the spot. So every other phase goes against the step wherever the
 * determinant is negative, which leads round the fold (Branin 1972). */
static void steer(const problem *problem, solution *out, const lanes *step, bool folded) {
    const int height = groups_for(problem->plan->ports), troubled = out->steps - PLAIN_STEPS;
    const bool reversed = folded && troubled / STEPS_IN_A_PHASE % 2 == 0;
    for (int g = 0; g < height; g++) {
        lanes move = reversed ? -step[g] : step[g];
        if (troubled % STEPS_IN_A_PHASE == 0) {
            out->reach[g] = lanes_of(1e3);
        } else {
            const lane_bits turned = lanes_above(lanes_of(0), move * out->last_step[g]);
            const lanes shorter = 0.5 * lanes_abs(out->last_step[g]);
            out->reach[g] = lanes_select(turned, shorter, 1.5 * out->reach[g]);
            out->reach[g] = lanes_max(out->reach[g], lanes_of(troubled < 12 ? 0.05 : 1e-6));
        }
        move = lanes_min(lanes_max(move, -out->reach[g]), out->reach[g]);
        const lanes from = out->volts[g];
        out->volts[g] = limited(problem, g, out->steps - 1, from, from + move);
        out->last_step[g] = out->volts[g] - from;
    }
}

/* Returns whether it converged within so many steps. `size` is the plan's ports, or ANY_SIZE. */
INLINE bool newton(const problem *problem, const lanes *open_volts, solution *out, int most_steps,
                   int size) {
    const circuit_plan *plan = problem->plan;
    const int ports = size == ANY_SIZE ? plan->ports : size, height = groups_for(ports);
    lanes small[(MAX_UNROLLED_PORTS + 1) * MAX_UNROLLED_PORTS / LANES];
    lanes *jacobian = size == ANY_SIZE ? problem->jacobian : small;
    const lanes *step = jacobian + ports * height;

    for (out->steps = 1;; out->steps++) {
        for (int g = 0; g < height; g++) find_tangent(problem, g, &out->volts[g], &out->tangent[g]);
        linearise(problem, out, open_volts, jacobian, ports);
        const bool folded = size == ANY_SIZE ? eliminate(jacobian, ports, ports + 1)
                                             : eliminate_unrolled(jacobian, ports, ports + 1);
        lane_bits unsettled = {0};
        UNROLL_4 for (int g = 0; g < height; g++) unsettled |=
            ~is_settled(&problem->guides[g], out->volts[g], step[g], problem->looseness);
        const bool converged = !lanes_any(unsettled);
        if (converged || out->steps >= most_steps) {
            UNROLL_4 for (int g = 0; g < height; g++) out->currents[g] =
                follow_tangent(problem, g, &out->tangent[g], step[g]);
        }
        if (converged) {
            UNROLL_4 for (int g = 0; g < height; g++) out->volts[g] += step[g];
            return true;
        }
        out->steps < PLAIN_STEPS ? stride(problem, out, step) : steer(problem, out, step, folded);
        if (out->steps >= most_steps) return false;
    }
}

static bool newton_at_any_size(const problem *problem, const lanes *open_volts, solution *out,
                               int most_steps) {
    return newton(problem, open_volts, out, most_steps, ANY_SIZE);
}

#endif
