/* [audio thread] B sources, as analogfx/_models/netlist/behaviour/ packs them. Their inputs are the
 * time and the values that depend on knobs. */
#ifndef AFX_CIRCUIT_SOURCES_H
#define AFX_CIRCUIT_SOURCES_H

#include <string.h>

#include "expression/behaviour.h"
#include "plan.h"

/* Each `_at` is in bytes from here. */
typedef struct {
    int32_t inputs, instructions, registers;
    int32_t registers_at, code_at, results_at; /* the program that turns knobs into inputs */
    int32_t behaviour_at[];                    /* for each group of ports, or 0 */
} source_code;

/* The effect's state has room for these, each as long as the inputs, and then the registers. */
enum { INPUTS_AIMED_AT, INPUTS_NOW, INPUT_SLOPES, INPUT_REGISTERS };

INLINE const source_code *sources_of(const circuit_plan *plan) {
    return plan_table(plan, SOURCE_CODE);
}

INLINE const void *sources_at(const source_code *code, int32_t bytes) {
    return (const char *)code + bytes;
}

/* The sources in a group of ports, or NULL. */
INLINE const behaviour *sources_in(const circuit_plan *plan, int group) {
    const source_code *code = sources_of(plan);
    return code->behaviour_at[group] ? sources_at(code, code->behaviour_at[group]) : NULL;
}

INLINE int sources_room(const circuit_plan *plan) {
    return groups_for(INPUT_REGISTERS * sources_of(plan)->inputs + sources_of(plan)->registers);
}

INLINE cell *sources_part(const circuit_plan *plan, lanes *room, int part) {
    return cells(room) + part * sources_of(plan)->inputs;
}

/* Work out the inputs for these knobs, at time 0. */
static const cell *sources_aim(const circuit_plan *plan, lanes *room, const double *knobs) {
    const source_code *code = sources_of(plan);
    cell *aim = sources_part(plan, room, INPUTS_AIMED_AT);
    if (code->inputs == 1) return aim;
    cell *registers = sources_part(plan, room, INPUT_REGISTERS);
    const int32_t *result = sources_at(code, code->results_at);
    memcpy(registers, sources_at(code, code->registers_at), code->registers * sizeof(double));
    memcpy(registers, knobs, plan->knobs * sizeof(double));
    program_run(sources_at(code, code->code_at), code->instructions, registers);
    for (int k = 1; k < code->inputs; k++) aim[k] = within(registers[result[k - 1]], 1e99);
    return aim;
}

/* Reach these knobs after so many calls of `sources_ramp`. */
static void sources_tune(const circuit_plan *plan, lanes *room, const double *knobs, int samples) {
    const cell *aim = sources_aim(plan, room, knobs);
    cell *now = sources_part(plan, room, INPUTS_NOW),
         *slope = sources_part(plan, room, INPUT_SLOPES);
    for (int k = 1; k < sources_of(plan)->inputs; k++) {
        slope[k] = samples ? (aim[k] - now[k]) / samples : 0;
        if (!samples) now[k] = aim[k];
    }
}

INLINE void sources_ramp(const circuit_plan *plan, cell *now) {
    const int inputs = sources_of(plan)->inputs;
    for (int k = 1; k < inputs; k++) now[k] += now[inputs + k];
}

#endif
