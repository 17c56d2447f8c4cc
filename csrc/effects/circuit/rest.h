/* [audio thread] The operating point. Python finds it for the default knobs, and this follows it
 * from there to wherever they are. */
#ifndef AFX_CIRCUIT_REST_H
#define AFX_CIRCUIT_REST_H

#include "state.h"

enum { STEPS_TO_FOLLOW = 24, STEPS_TO_START = 150, MOST_STAGES = 64 };

/* Solve a matrix whose states and input are 0, from the guess in `solution`. */
static bool solve_at_dc(const circuit_plan *plan, columns matrix, const double *inputs, lanes *room,
                        solution *solution, int most_steps) {
    port_guide guides[MAX_PORT_GROUPS];
    problem problem;
    guide_strictly(plan, guides);
    pose(&problem, plan, inputs);
    problem.guides = guides, problem.jacobian = room;
    problem.transfer = beyond(matrix, plan_first_current(plan), 0);
    return newton(&problem, matrix.first, solution, most_steps, ANY_SIZE);
}

/* Move the operating point to these knobs. If that fails, it stays where it was. */
static bool rest_follow(circuit *self, const circuit_plan *plan, const double *knobs,
                        int most_steps) {
    lanes *room = part_of(self, plan, ROOM), *spare = part_of(self, plan, SPARE);
    const double *inputs = sources_aim(plan, part_of(self, plan, SOURCE_ROOM), knobs);
    const columns matrix = {spare, plan_height(plan)};
    const int port_groups = groups_for(plan->ports);
    solution *solution = &self->solution;
    memcpy(solution->volts, self->rest.volts, port_groups * sizeof(lanes));
    if (!retune(plan, REST, knobs, room, spare)) return false;
    if (!solve_at_dc(plan, matrix, inputs, room, solution, most_steps)) return false;
    memcpy(self->rest.volts, solution->volts, port_groups * sizeof(lanes));
    add_product(self->rest.states, spare + port_groups,
                beyond(matrix, plan_first_current(plan), port_groups), cells(solution->currents),
                plan->ports, plan_state_groups(plan));
    return true;
}

/* Go from the defaults to these knobs, in more stages each time that fails. */
static void rest_find(circuit *self, const circuit_plan *plan, const double *knobs) {
    const port_group *group = plan_table(plan, PORT_GROUPS);
    const double *defaults = plan_table(plan, TERM_REGISTERS);
    for (int stages = 1; stages <= MOST_STAGES; stages *= 8) {
        for (int g = 0; g * LANES < plan->ports; g++) self->rest.volts[g] = group[g].resting_volts;
        bool found = false;
        for (int stage = 0; stage <= stages; stage++) {
            double between[AFX_MAX_CONTROLS];
            for (int k = 0; k < plan->knobs; k++)
                between[k] = knobs[k] + (defaults[k] - knobs[k]) * (stages - stage) / stages;
            found = rest_follow(self, plan, between, STEPS_TO_START);
        }
        if (found) return;
    }
}

/* A channel that has always been at the operating point, or at the initial conditions. */
static void rest_channel(circuit *self, const circuit_plan *plan, channel *out) {
    const port_group *group = plan_table(plan, PORT_GROUPS);
    const double *kick = plan_table(plan, STATE_KICKS);
    for (int k = 0; k < plan->states; k++)
        cells(out->states)[k] = cells(self->rest.states)[k] + kick[k];
    problem problem;
    pose(&problem, plan, NULL);
    problem.history = out->history;
    for (int g = 0; g * LANES < plan->ports; g++) {
        const lanes v = self->rest.volts[g] + group[g].kick_volts;
        out->history[g] = (port_history){.past = {.volts = v}};
        tangent line;
        find_any_tangent(&problem, g, &v, &line);
        const lanes coulombs = line.coulombs;
        out->history[g] = (port_history){
            .past = {.volts = v, .coulombs = coulombs, .latch = line.latch},
            .older_volts = {v, v},
            .older_coulombs = coulombs,
        };
    }
}

#endif
