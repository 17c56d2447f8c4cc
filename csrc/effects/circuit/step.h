/* [audio thread] One step of Newton's method on v = p + K i(v): the ports' voltages v are what they
 * would be with no current, p, plus what the currents make of them through the linear parts, K. */
#ifndef AFX_CIRCUIT_STEP_H
#define AFX_CIRCUIT_STEP_H

#include "tangents.h"

enum { SEPARATE_STEPS = 4 };

typedef struct {
    lanes volts[MAX_PORT_GROUPS]; /* a guess, to begin with */
    lanes currents[MAX_PORT_GROUPS];
    tangent tangent[MAX_PORT_GROUPS];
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

/* If the step is short enough to be the last, take it and return true. */
INLINE bool finish(const problem *problem, solution *out, const lanes *step, int height) {
    lane_bits unsettled = {0};
    UNROLL_4 for (int g = 0; g < height; g++) unsettled |=
        ~is_settled(&problem->guides[g], out->volts[g], step[g], problem->looseness);
    if (lanes_any(unsettled)) return false;
    UNROLL_4 for (int g = 0; g < height; g++) {
        out->currents[g] = follow_tangent(problem, g, &out->tangent[g], step[g]);
        out->volts[g] += step[g];
    }
    return true;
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

/* The first steps limit each port by itself, and the later ones all together. */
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

#endif
