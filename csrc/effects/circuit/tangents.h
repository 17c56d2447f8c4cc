/* [audio thread] The nonlinear parts, as straight lines through a guess at their voltages. */
#ifndef AFX_CIRCUIT_TANGENTS_H
#define AFX_CIRCUIT_TANGENTS_H

#include "guide.h"
#include "sources.h"

/* What a group of ports remembers. */
typedef struct {
    port_past past;
    lanes older_volts[2], older_coulombs;
} port_history;

/* A group's currents, charging included, as straight lines through the latest guess. */
typedef port_response tangent;

typedef struct {
    const circuit_plan *plan;
    const device_group *devices;
    const port_group *groups;
    const port_guide *guides;
    const behaviour *sources[MAX_PORT_GROUPS];
    columns transfer; /* K: the ports' voltages for their currents */
    const port_history *history;
    const double *inputs; /* the B sources' */
    double rate_hz;       /* 0 at DC, where charge makes no current */
    double looseness;     /* multiplies the tolerances */
    bool wide;            /* whether any group has WIDE_TERMS */
    lanes *jacobian;      /* room for a solver of any size */
} problem;

/* At DC, with no past. The caller adds the guides, the transfer and the room. */
static void pose(problem *out, const circuit_plan *plan, const double *inputs) {
    static const port_history none[MAX_PORT_GROUPS];
    out->plan = plan, out->history = none, out->inputs = inputs;
    out->devices = plan_table(plan, DEVICES), out->groups = plan_table(plan, PORT_GROUPS);
    out->rate_hz = 0, out->looseness = 1, out->wide = false;
    for (int g = 0; g * LANES < plan->ports; g++) {
        out->sources[g] = sources_in(plan, g);
        out->wide |= (out->devices[g].terms & WIDE_TERMS) != 0;
    }
}

/* Charge follows the second-order backward formula, since the trapezoidal rule would ring. */
INLINE void find_tangent_with(uint64_t terms, const problem *problem, int g, lanes v,
                              tangent *out) {
    const port_history *history = &problem->history[g];
    const lanes shunt = problem->groups[g].shunt_siemens;
    const double rate_hz = problem->rate_hz, newest_hz = 1.5 * rate_hz;
    const lanes earlier = rate_hz * (0.5 * history->older_coulombs - 2 * history->past.coulombs);
    const port_response now = devices_respond_with(terms, &problem->devices[g], &history->past, v);
    out->amps = now.amps + ((earlier - shunt * v) + newest_hz * now.coulombs);
    out->coulombs = now.coulombs;
    out->latch = now.latch;
    UNROLL for (int x = 0; x < LANES; x++) {
        if (x == 2 && !(terms & WIDE_TERMS)) break;
        out->siemens[x] = (x ? now.siemens[x] : now.siemens[x] - shunt) + newest_hz * now.farads[x];
        out->farads[x] = now.farads[x];
    }
}

NEVER_INLINE void find_any_tangent(const problem *problem, int g, const lanes *v, tangent *out) {
    find_tangent_with(problem->devices[g].terms, problem, g, *v, out);
}

/* What most diodes and transistors are made of. Without the rest, the code stays in registers. */
enum { COMMON_TERMS = TERM_DEPLETION | TERM_LEAKAGE | TERM_TRANSPORT | TERM_INJECTION };

INLINE void find_tangent(const problem *problem, int g, const lanes *v, tangent *out) {
    const uint64_t terms = problem->devices[g].terms;
    if (terms & ~(uint64_t)COMMON_TERMS)
        find_any_tangent(problem, g, v, out);
    else
        find_tangent_with(terms & COMMON_TERMS, problem, g, *v, out);
    if (problem->sources[g]) behaviour_respond(problem->sources[g], problem->inputs, *v, out);
}

INLINE bool is_wide(const problem *problem, int g) {
    return UNLIKELY(problem->wide) && problem->devices[g].terms & WIDE_TERMS;
}

/* Move a tangent's current and charge to the end of a step. Whether or not the step is the last,
 * those currents and the step's end satisfy the linear parts exactly. */
INLINE lanes follow_tangent(const problem *problem, int g, tangent *line, lanes step) {
    const lanes next = lanes_swap(step);
    lanes amps = line->amps + line->siemens[0] * step + line->siemens[1] * next;
    line->coulombs += line->farads[0] * step + line->farads[1] * next;
    if (is_wide(problem, g)) {
        const lanes across = lanes_swap_halves(step), opposite = lanes_swap(across);
        amps += line->siemens[2] * across + line->siemens[3] * opposite;
        line->coulombs += line->farads[2] * across + line->farads[3] * opposite;
    }
    return amps;
}

/* How far a group may go from `from` towards `to`, in Newton's step number `step`. */
INLINE lanes limited(const problem *problem, int g, int step, lanes from, lanes to) {
    const behaviour *sources = problem->sources[g];
    to = devices_limit(&problem->devices[g], from, to);
    return sources ? behaviour_limit(sources, problem->inputs, step, from, to) : to;
}

#endif
