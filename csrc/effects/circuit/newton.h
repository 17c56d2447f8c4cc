/* [audio thread] Newton's method on v = p + K i(v): the ports' voltages v are what they would be
 * with no current, p, plus what the currents make of them through the linear parts, K. */
#ifndef AFX_CIRCUIT_NEWTON_H
#define AFX_CIRCUIT_NEWTON_H

#include "plan.h"
#include "sources.h"

/* Sizes up to this have a solver of their own. */
enum { MAX_UNROLLED_PORTS = 12, ANY_SIZE = -1 };

/* A sample that has taken this many steps is in trouble. See `steer`. */
enum { PLAIN_STEPS = 6, STEPS_IN_A_PHASE = 24 };

/* What a group of ports remembers. */
typedef struct {
    port_past past;
    lanes older_volts[2], older_coulombs;
} port_history;

/* A group's currents, charging included, as straight lines through the latest guess. */
typedef struct {
    lanes amps, siemens[LANES];
    lanes coulombs, farads[LANES];
    lanes latch;
} tangent;

typedef struct {
    const circuit_plan *plan;
    columns transfer; /* K */
    const port_history *history;
    double rate_hz;       /* 0 at DC, where charge makes no current */
    double precision;     /* 1, or less to tighten the tolerances */
    const double *inputs; /* the B sources' */
    lanes *jacobian;      /* room for ANY_SIZE */
} problem;

typedef struct {
    lanes volts[MAX_PORT_GROUPS]; /* a guess, to begin with */
    lanes currents[MAX_PORT_GROUPS];
    tangent tangent[MAX_PORT_GROUPS];
    lanes reach[MAX_PORT_GROUPS], last_step[MAX_PORT_GROUPS];
    int steps;
} solution;

INLINE bool is_wide(const device_group *group) { return group->terms & WIDE_TERMS; }

/* Charge follows the second-order backward formula, since the trapezoidal rule would ring. */
static void find_tangents(const problem *problem, solution *out) {
    const circuit_plan *plan = problem->plan;
    const device_group *device = plan_table(plan, DEVICES);
    const port_group *group = plan_table(plan, PORT_GROUPS);
    const double rate_hz = problem->rate_hz, newest_hz = 1.5 * rate_hz;
    for (int g = 0; g * LANES < plan->device_ports; g++) {
        const port_history *history = &problem->history[g];
        const lanes v = out->volts[g], shunt = group[g].shunt_siemens;
        const lanes earlier =
            rate_hz * (0.5 * history->older_coulombs - 2 * history->past.coulombs);
        port_response now = devices_respond(&device[g], &history->past, v);
        const behaviour *sources = sources_in(plan, g);
        if (sources) behaviour_respond(sources, problem->inputs, v, &now);
        tangent *line = &out->tangent[g];
        line->amps = now.amps + (earlier - shunt * v) + newest_hz * now.coulombs;
        line->coulombs = now.coulombs;
        line->latch = now.latch;
        UNROLL for (int x = 0; x < LANES; x++) {
            if (x == 2 && !is_wide(&device[g])) break;
            line->siemens[x] =
                (x ? now.siemens[x] : now.siemens[x] - shunt) + newest_hz * now.farads[x];
            line->farads[x] = now.farads[x];
        }
    }
}

/* Fill [I - K di/dv, p + K i - v]. */
INLINE void linearise(const problem *problem, const solution *at, const lanes *open_volts,
                      lanes *restrict jacobian, int ports) {
    const circuit_plan *plan = problem->plan;
    const device_group *device = plan_table(plan, DEVICES);
    const int height = groups_for(ports);
    lanes *error = jacobian + ports * height;
    UNROLL_4 for (int g = 0; g < height; g++) error[g] = open_volts[g] - at->volts[g];

    UNROLL for (int k = 0; k < ports; k += 2) {
        lanes *left = jacobian + k * height, *right = left + height;
        if (k >= plan->device_ports) {
            UNROLL_4 for (int g = 0; g < height; g++) left[g] = unit_column(k, g),
                                                      right[g] = unit_column(k + 1, g);
            continue;
        }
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
    for (int k = 0; WIDE_TERMS && k < plan->device_ports; k += LANES) {
        if (!is_wide(&device[k / LANES])) continue;
        for (int port = k; port < k + LANES; port++) {
            for (int x = 2; x < LANES; x++) {
                const double siemens = at->tangent[k / LANES].siemens[x][port % LANES];
                UNROLL_4 for (int g = 0; g < height; g++) jacobian[(port ^ x) * height + g] -=
                    column(problem->transfer, port)[g] * siemens;
            }
        }
    }
}

/* The currents and charges at the end of the step, along their tangents. Whether or not the step is
 * the last, those currents and the step's end satisfy the linear parts exactly. */
INLINE void follow_tangents(const circuit_plan *plan, solution *out, const lanes *step,
                            int height) {
    const device_group *device = plan_table(plan, DEVICES);
    UNROLL_4 for (int g = 0; g < height; g++) {
        if (g * LANES >= plan->device_ports) break;
        tangent *line = &out->tangent[g];
        const lanes own = step[g], next = lanes_swap(own);
        out->currents[g] = line->amps + line->siemens[0] * own + line->siemens[1] * next;
        line->coulombs += line->farads[0] * own + line->farads[1] * next;
        if (!is_wide(&device[g])) continue;
        const lanes across = lanes_swap_halves(own), opposite = lanes_swap(across);
        out->currents[g] += line->siemens[2] * across + line->siemens[3] * opposite;
        line->coulombs += line->farads[2] * across + line->farads[3] * opposite;
    }
}

/* Move the guess towards `target`, as far as the devices and the sources allow. */
static void advance(const problem *problem, solution *out, lanes *target, int step) {
    const circuit_plan *plan = problem->plan;
    const device_group *device = plan_table(plan, DEVICES);
    for (int g = 0; g * LANES < plan->device_ports; g++) {
        target[g] = devices_limit(&device[g], out->volts[g], target[g]);
        const behaviour *sources = sources_in(plan, g);
        if (sources)
            target[g] = behaviour_limit(sources, problem->inputs, step, out->volts[g], target[g]);
    }
    for (int g = 0; g * LANES < plan->ports; g++) out->volts[g] = target[g];
}

/* Take a step that is not the last. Newton's method can circle for ever, so in a sample that is in
 * trouble, a port that turns back has its reach halved. Where a latch is flipping, the solution
 * that it left is gone, and the method haunts the spot. So every other phase goes against the step
 * wherever the determinant is negative, which leads round the fold (Branin 1972). */
static void steer(const problem *problem, solution *out, const lanes *step, bool folded) {
    const int height = groups_for(problem->plan->ports), troubled = out->steps - PLAIN_STEPS;
    const bool reversed = folded && troubled > 0 && troubled / STEPS_IN_A_PHASE % 2;
    lanes target[MAX_PORT_GROUPS], before[MAX_PORT_GROUPS];
    for (int g = 0; g < height; g++) {
        lanes move = reversed ? -step[g] : step[g];
        if (troubled <= 0 || troubled % STEPS_IN_A_PHASE == 0) {
            out->reach[g] = lanes_of(1e3);
        } else {
            const lane_bits turned = lanes_above(lanes_of(0), move * out->last_step[g]);
            const lanes shorter = 0.5 * lanes_abs(out->last_step[g]);
            out->reach[g] = lanes_select(turned, shorter, 1.5 * out->reach[g]);
            out->reach[g] = lanes_max(out->reach[g], lanes_of(troubled < 12 ? 0.05 : 1e-6));
        }
        before[g] = out->volts[g];
        target[g] = before[g] + lanes_min(lanes_max(move, -out->reach[g]), out->reach[g]);
    }
    advance(problem, out, target, out->steps - 1);
    for (int g = 0; g < height; g++) out->last_step[g] = out->volts[g] - before[g];
}

/* Returns whether it converged within so many steps. `size` is the plan's ports, or ANY_SIZE. */
INLINE bool newton(const problem *problem, const lanes *open_volts, solution *out, int most_steps,
                   int size) {
    const circuit_plan *plan = problem->plan;
    const port_group *group = plan_table(plan, PORT_GROUPS);
    const int ports = size == ANY_SIZE ? plan->ports : size, height = groups_for(ports);
    lanes small[(MAX_UNROLLED_PORTS + 1) * MAX_UNROLLED_PORTS / LANES];
    lanes *jacobian = size == ANY_SIZE ? problem->jacobian : small;
    const lanes *step = jacobian + ports * height;

    for (out->steps = 1;; out->steps++) {
        find_tangents(problem, out);
        linearise(problem, out, open_volts, jacobian, ports);
        const bool folded = size == ANY_SIZE ? eliminate(jacobian, ports, ports + 1)
                                             : eliminate_unrolled(jacobian, ports, ports + 1);
        lane_bits unsettled = {0};
        UNROLL_4 for (int g = 0; g < height; g++) {
            const lanes tolerance =
                group[g].tolerance + group[g].tolerance_share * lanes_abs(out->volts[g]);
            unsettled |= ~lanes_above(problem->precision * tolerance, lanes_abs(step[g]));
        }
        const bool converged = !lanes_any(unsettled);
        if (converged || out->steps >= most_steps) follow_tangents(plan, out, step, height);
        if (converged) {
            UNROLL_4 for (int g = 0; g < height; g++) out->volts[g] += step[g];
            return true;
        }
        steer(problem, out, step, folded);
        if (out->steps >= most_steps) return false;
    }
}

static bool newton_at_any_size(const problem *problem, const lanes *open_volts, solution *out,
                               int most_steps) {
    return newton(problem, open_volts, out, most_steps, ANY_SIZE);
}

#endif
