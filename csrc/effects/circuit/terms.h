/* [audio thread] The matrix for any position of the knobs, by Woodbury's identity.
 *
 * A term that is d from its default acts as a source e = d t, where t is its voltage or current.
 * With t = C w + Z e for the inputs w, that is e = (I - d Z)^-1 d C w. So the matrix gains
 * B (I - d Z)^-1 d C, where B is how the outputs answer e. Each update starts from the defaults, so
 * no error builds up. */
#ifndef AFX_CIRCUIT_TERMS_H
#define AFX_CIRCUIT_TERMS_H

#include <string.h>

#include "expression/program.h"
#include "plan.h"

/* The room that `retune` works in, in lanes. */
static inline int retune_room(const circuit_plan *plan) {
    return groups_for(plan->terms) * (plan->terms + plan_width(plan)) +
           groups_for(plan->term_registers);
}

/* Write STEP or REST, without the terms' rows and columns. False if that is not finite. */
static bool retune(const circuit_plan *plan, int table, const double *knobs, lanes *room,
                   lanes *out) {
    const int terms = plan->terms, depth = groups_for(terms);
    const int height = plan_height(plan), width = plan_width(plan);
    const columns whole = plan_matrix(plan, table), sensed = beyond(whole, 0, height);
    lanes *system = room, *answers = system + terms * depth;

    cell *registers = cells(answers + width * depth);
    memcpy(registers, plan_table(plan, TERM_REGISTERS), plan->term_registers * sizeof(double));
    memcpy(registers, knobs, plan->knobs * sizeof(double));
    program_run(plan_table(plan, TERM_CODE), plan->term_instructions, registers);
    const int32_t *result = plan_table(plan, TERM_RESULTS);

    for (int g = 0; g < depth; g++) {
        lanes moved = lanes_of(0);
        for (int k = g * LANES; k < terms && k < (g + 1) * LANES; k++)
            moved[k % LANES] = registers[result[k]];
        for (int k = 0; k < terms; k++)
            system[k * depth + g] = unit_column(k, g) - moved * column(sensed, width + k)[g];
        for (int k = 0; k < width; k++) answers[k * depth + g] = moved * column(sensed, k)[g];
    }
    eliminate(system, terms, terms + width);

    lanes not_a_number = lanes_of(0);
    for (int k = 0; k < width; k++, out += height) {
        add_product(out, column(whole, k), beyond(whole, width, 0), cells(answers + k * depth),
                    terms, height);
        not_a_number += 0 * out[0];
    }
    return lanes_sum(not_a_number)[0] == 0;
}

#endif
