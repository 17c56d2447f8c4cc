/* [audio thread] B sources, with their derivatives by finite differences. */
#ifndef AFX_CIRCUIT_SOURCES_H
#define AFX_CIRCUIT_SOURCES_H

#include <string.h>

#include "expression/program.h"
#include "plan.h"

typedef struct {
    int64_t instructions, registers, result[]; /* then the registers, then the code */
} source_code;

typedef struct {
    lanes *room; /* `sources_room` lanes of the effect's state */
    double time_s;
} source_context;

INLINE int sources_room(const circuit_plan *plan) {
    return groups_for((int)((const source_code *)plan_table(plan, SOURCE_CODE))->registers);
}

static void sources_start(const circuit_plan *plan, lanes *room) {
    const source_code *code = plan_table(plan, SOURCE_CODE);
    memcpy(room, code->result + plan->sources, code->registers * sizeof(double));
}

/* Reach these knobs after so many calls of `sources_ramp`. */
static void sources_tune(const circuit_plan *plan, lanes *room, const double *knobs, int samples) {
    (void)samples;
    memcpy(room, knobs, plan->knobs * sizeof(double));
}

INLINE void sources_ramp(const circuit_plan *plan, lanes *room) { (void)plan, (void)room; }

/* Each source's value at these port voltages, and the derivatives that SLOPES lists. */
static void sources_respond(const circuit_plan *plan, const source_context *context,
                            const cell *volts, double *value, double *slopes) {
    const source_code *code = plan_table(plan, SOURCE_CODE);
    const instruction *first = (const void *)(code->result + plan->sources + code->registers);
    const source_slope *slope = plan_table(plan, SLOPES);
    cell *registers = cells(context->room), *input = registers + plan->knobs + 1;
    input[-1] = context->time_s;
    memcpy(input, volts, plan->ports * sizeof(double));
    program_run(first, (int)code->instructions, registers);
    for (int k = 0; k < plan->sources; k++) value[k] = registers[code->result[k]];
    for (int k = 0; k < plan->slopes; k++) {
        const int port = slope[k].port, source = slope[k].source;
        input[port] += 1e-8;
        program_run(first, (int)code->instructions, registers);
        slopes[k] = (registers[code->result[source]] - value[source]) / (input[port] - volts[port]);
        input[port] = volts[port];
    }
}

/* Shorten a step from `from` to `to` that a source's curve would make a nonsense of. */
INLINE void sources_limit(const circuit_plan *plan, const source_context *context, const cell *from,
                          cell *to) {
    (void)plan, (void)context, (void)from, (void)to;
}

#endif
