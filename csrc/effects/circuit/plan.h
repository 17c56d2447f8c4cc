/* A circuit as analogfx/_models/netlist/reduction/ packs it. All of its linear parts are one
 * matrix:
 *
 *                           1 | states, input | port currents | terms
 *     port voltages           |               |               |
 *     next states, output     |               |               |
 *     terms                   |               |               |
 *
 * Each block of rows starts a new group. A state is a capacitor's or an inductor's memory, and a
 * port is something that a device or a B source reads. A term is a value that a knob moves. */
#ifndef AFX_CIRCUIT_PLAN_H
#define AFX_CIRCUIT_PLAN_H

#include "devices/devices.h"
#include "effects/effect.h"
#include "matrix.h"

enum { MAX_PORTS = 128, MAX_STATES = 255, MAX_TERMS = 128 };
enum { MAX_PORT_GROUPS = MAX_PORTS / LANES, MAX_STATE_GROUPS = (MAX_STATES + 1) / LANES };

/* In the order of pack.py's tables. */
enum {
    DEVICES,        /* device_group */
    PORT_GROUPS,    /* port_group */
    SOURCE_CODE,    /* see sources.h */
    TERM_CODE,      /* instruction */
    TERM_REGISTERS, /* double; the knobs' defaults come first */
    TERM_RESULTS,   /* int32_t: the register with each term's distance from its default */
    STATE_KICKS,    /* double: how far from rest an initial condition puts each state */
    STEP,           /* the matrix that takes the circuit on by a sample */
    REST,           /* the matrix that gives its DC solution */
    TABLES
};

/* The data's first bytes. */
typedef struct {
    int32_t ports; /* Newton's unknowns: an even number */
    int32_t states, knobs;
    int32_t terms; /* an even number */
    int32_t term_instructions, term_registers;
    int32_t bias_moves; /* whether a knob can move the output's operating point */
    int32_t table_at[TABLES];
} circuit_plan;

typedef struct {
    lanes shunt_siemens;   /* what the matrix has across each port, and the circuit has not */
    lanes tolerance;       /* a Newton step that is shorter than this is the last */
    lanes tolerance_share; /* of the port's voltage, on top of that */
    lanes resting_volts;   /* with the knobs at their defaults */
    lanes kick_volts;      /* how far from rest an initial condition puts the port */
} port_group;

INLINE const void *plan_table(const circuit_plan *plan, int table) {
    return (const char *)plan + plan->table_at[table];
}

INLINE int plan_state_groups(const circuit_plan *plan) { return groups_for(plan->states + 1); }

/* The column of the first port's current. */
INLINE int plan_first_current(const circuit_plan *plan) { return plan->states + 2; }

/* The matrix's size without the terms, in groups and in columns. */
INLINE int plan_height(const circuit_plan *plan) {
    return groups_for(plan->ports) + plan_state_groups(plan);
}

INLINE int plan_width(const circuit_plan *plan) { return plan_first_current(plan) + plan->ports; }

/* The columns for the ports' currents, in a matrix of that size. */
INLINE columns transfer_in(const circuit_plan *plan, const lanes *matrix) {
    return beyond((columns){matrix, plan_height(plan)}, plan_first_current(plan), 0);
}

INLINE columns plan_matrix(const circuit_plan *plan, int table) {
    return (columns){plan_table(plan, table), plan_height(plan) + groups_for(plan->terms)};
}

static inline bool plan_fits(const circuit_plan *plan, size_t bytes) {
    if (bytes < sizeof *plan) return false;
    const int32_t count[][2] = {
        {plan->ports, MAX_PORTS},
        {plan->states, MAX_STATES},
        {plan->knobs, AFX_MAX_CONTROLS},
        {plan->terms, MAX_TERMS},
    };
    for (size_t k = 0; k < sizeof count / sizeof *count; k++)
        if (count[k][0] < 0 || count[k][0] > count[k][1]) return false;
    for (int k = 0; k < TABLES; k++)
        if ((size_t)plan->table_at[k] > bytes || plan->table_at[k] % sizeof(lanes)) return false;
    const size_t matrix = plan_matrix(plan, REST).stride * (plan_width(plan) + plan->terms);
    return plan->table_at[REST] + matrix * sizeof(lanes) <= bytes;
}

#endif
