/* [audio thread] One sample of one channel. */
#ifndef AFX_CIRCUIT_SAMPLE_H
#define AFX_CIRCUIT_SAMPLE_H

#include "state.h"

/* One sample may take many Newton steps, but their mean is bounded, and with it the time for a
 * block. Each sample earns an allowance, and a channel saves up what it does not spend.
 * One that is in debt stands still until it has paid: a sample that was solved in part could leave
 * kilovolts on a capacitor. */
enum { MOST_STEPS = 100, MOST_STEPS_IN_HAND = 1000 };

/* A sample that fails is dropped too, since the next may be easier. After so many in a row, the
 * last guess is taken, or a circuit with no exact solution would stand still for ever. */
enum { MOST_DROPPED = 4 };

/* A longer sample is harder, and there is more time for it. */
static inline double steps_earned(double rate_hz) { return 3.1 * fmax(1, 192e3 / rate_hz); }

/* Input that takes most of the allowance is so violent that the sample rate spoils it more
 * than a loose tolerance does. So the tolerance gives way, before any sample has to be dropped. */
INLINE double looseness(double mean_steps, double earned) {
    const double strain = mean_steps * (1 / earned) - 0.6;
    return strain < 0 ? 1 : strain < 0.25 ? 1 + 24 * strain : 7;
}

/* Carry the last three samples' curve on, or as many of them as were smooth. */
INLINE void predict(const problem *problem, const channel *channel, solution *out, int height) {
    static const double curves[][3] = {{1, 0, 0}, {2, -1, 0}, {3, -3, 1}};
    const double *weight = curves[channel->smooth_samples];
    UNROLL_4 for (int g = 0; g < height; g++) {
        const lanes last = channel->history[g].past.volts, *older = channel->history[g].older_volts;
        lanes guess = weight[0] * last + (weight[1] * older[0] + weight[2] * older[1]);
        guess = junction_limit(problem->guides[g].knee_volts,
                               problem->devices[g].ideal.octaves_per_volt, last, guess);
        out->volts[g] = limited(problem, g, 0, last, guess);
    }
}

INLINE int smooth_samples_after(int before, int steps) { return steps > 3 ? 0 : before ? 2 : 1; }

INLINE void remember(channel *channel, const solution *solved, int height) {
    UNROLL_4 for (int g = 0; g < height; g++) {
        port_history *history = &channel->history[g];
        history->older_volts[1] = history->older_volts[0];
        history->older_volts[0] = history->past.volts;
        history->older_coulombs = history->past.coulombs;
        history->past = (port_past){.volts = solved->volts[g],
                                    .coulombs = solved->tangent[g].coulombs,
                                    .latch = solved->tangent[g].latch};
    }
}

/* The output's voltage. `size` is the plan's ports, or ANY_SIZE. */
INLINE double take_sample(circuit *self, problem *problem, channel *channel, double input_volts,
                          int size) {
    const circuit_plan *plan = problem->plan;
    const int ports = size == ANY_SIZE ? plan->ports : size, height = groups_for(ports);
    const int state_groups = plan_state_groups(plan);
    const columns matrix = {self->parts, height + state_groups};
    solution *solution = &self->solution;
    cell *terminal = cells(channel->states) + plan->states;

    if (UNLIKELY(channel->steps_in_hand < 0)) {
        self->unconverged++;
        channel->smooth_samples = 0;
        return *terminal;
    }
    problem->history = channel->history;
    predict(problem, channel, solution, height);

    lanes open[MAX_PORT_GROUPS + MAX_STATE_GROUPS];
    const double last_output = *terminal;
    *terminal = input_volts;
    add_product(open, matrix.first, beyond(matrix, 1, 0), cells(channel->states), plan->states + 1,
                matrix.stride);

    const bool converged = newton(problem, open, solution, MOST_STEPS, size);
    self->unconverged += !converged;
    channel->steps_in_hand -= solution->steps;
    channel->mean_steps += (solution->steps - channel->mean_steps) / 64;
    channel->smooth_samples = smooth_samples_after(channel->smooth_samples, solution->steps);
    channel->failures = converged ? 0 : channel->failures + (channel->failures <= MOST_DROPPED);
    if (UNLIKELY(!converged) && channel->failures <= MOST_DROPPED) return *terminal = last_output;

    remember(channel, solution, height);
    add_product(channel->states, open + height, beyond(problem->transfer, 0, height),
                cells(solution->currents), ports, state_groups);
    return *terminal;
}

#endif
