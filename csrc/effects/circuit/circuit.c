/* Any circuit, from its netlist, by the nodal DK method (Yeh 2010; Holters and Zoelzer 2011). */
#include "rest.h"
#include "sample.h"
#include "system/aligned.h"

enum { VOLTS = FIRST_OWN_CONTROL, DC_FILTER, FIRST_KNOB };

#define DC_FILTER_HZ 2.0

/* An output beyond this has run away, and its channel starts again. */
#define MOST_VOLTS 1e9

static bool size(const effect_setup *setup, effect_size *size) {
    const circuit_plan *plan = setup->data;
    if (!plan_fits(plan, setup->data_bytes)) return false;
    const int channels = setup->channels < 2 ? 2 : setup->channels; /* an edit may widen it */
    size->state_bytes =
        sizeof(circuit) + part_at(plan, CHANNELS) * sizeof(lanes) + channels * sizeof(channel);
    size->model_knobs = plan->knobs;
    return true;
}

static double resting_output(const circuit *self, const circuit_plan *plan) {
    return cells(self->rest.states)[plan->states];
}

/* Not the effect's `start`, since the operating point depends on the knobs. */
static void power_up(circuit *self, const effect_setup *setup, const double *knobs) {
    const circuit_plan *plan = setup->data;
    rest_find(self, plan, knobs);
    rest_channel(self, plan, &self->resting);
    self->resting.steps_in_hand = MOST_STEPS_IN_HAND;
    for (int c = 0; c < 2 || c < setup->channels; c++) channels_of(self, plan)[c] = self->resting;
    retune(plan, STEP, plan_table(plan, TERM_REGISTERS), part_of(self, plan, ROOM),
           part_of(self, plan, TARGET));
}

/* Where the knobs give no finite circuit, the last that was finite plays on. */
static void aim_matrix(circuit *self, const circuit_plan *plan, const double *knobs) {
    lanes *spare = part_of(self, plan, SPARE);
    memcpy(self->knobs, knobs, plan->knobs * sizeof *knobs);
    if (retune(plan, STEP, knobs, part_of(self, plan, ROOM), spare))
        memcpy(part_of(self, plan, TARGET), spare, part_at(plan, SLOPE) * sizeof(lanes));
    guide_by(plan, transfer_in(plan, part_of(self, plan, TARGET)), self->guides);
    if (plan->bias_moves && rest_follow(self, plan, knobs, STEPS_TO_FOLLOW))
        rest_channel(self, plan, &self->resting);
}

static void tune(void *state, const effect_setup *setup, const double control[], int ramp_samples) {
    circuit *self = state;
    const circuit_plan *plan = setup->data;
    const double *knobs = control + FIRST_KNOB;
    const bool moved = !self->started || memcmp(self->knobs, knobs, plan->knobs * sizeof *knobs);
    if (!self->started) power_up(self, setup, knobs);
    self->started = true;
    if (moved) aim_matrix(self, plan, knobs);

    const int length = part_at(plan, SLOPE);
    lanes *live = part_of(self, plan, LIVE), *slope = part_of(self, plan, SLOPE);
    const lanes *target = part_of(self, plan, TARGET);
    self->ramping = moved && ramp_samples;
    if (self->ramping) {
        for (int k = 0; k < length; k++) slope[k] = (target[k] - live[k]) * (1.0 / ramp_samples);
    } else {
        memcpy(live, target, length * sizeof(lanes));
    }
    sources_tune(plan, part_of(self, plan, SOURCE_ROOM), knobs, self->ramping ? ramp_samples : 0);
    ramp_to(&self->resting_output, resting_output(self, plan), ramp_samples);
    ramp_to(&self->volts, control[VOLTS], ramp_samples);
    ramp_to(&self->filtered, control[DC_FILTER], ramp_samples);
}

/* It keeps the steps that it has in hand, or a circuit that always fails would never be held back.
 */
static void restart(circuit *self, channel *channel) {
    const double steps_in_hand = channel->steps_in_hand;
    *channel = self->resting;
    channel->steps_in_hand = steps_in_hand;
}

INLINE void play(circuit *self, const effect_audio *audio, int size) {
    const effect_setup *setup = audio->setup;
    const circuit_plan *plan = setup->data;
    const int length = part_at(plan, SLOPE);
    const double earned = steps_earned(setup->rate_hz), sample_s = 1 / setup->rate_hz;
    const double leak = 2 * PI * DC_FILTER_HZ * sample_s;
    channel *channels = channels_of(self, plan);
    cell *inputs = sources_part(plan, part_of(self, plan, SOURCE_ROOM), INPUTS_NOW);
    problem problem;
    pose(&problem, plan, inputs);
    problem.transfer = transfer_in(plan, self->parts);
    problem.rate_hz = setup->rate_hz, problem.guides = self->guides;
    problem.jacobian = part_of(self, plan, ROOM);

    for (int n = 0; n < audio->samples; n++) {
        if (self->ramping) {
            UNROLL_4 for (int k = 0; k < length; k++) self->parts[k] += self->parts[length + k];
            sources_ramp(plan, inputs);
        }
        inputs[0] = (double)self->samples++ * sample_s;
        const double volts = ramp_next(&self->volts)[0], filtered = ramp_next(&self->filtered)[0];
        const double resting = ramp_next(&self->resting_output)[0];
        for (int c = 0; c < setup->channels; c++) {
            channel *channel = &channels[c];
            cell *sample = cells(&audio->group[c / LANES][n]) + c % LANES;
            const double in_hand = channel->steps_in_hand + earned;
            channel->steps_in_hand = in_hand < MOST_STEPS_IN_HAND ? in_hand : MOST_STEPS_IN_HAND;
            problem.looseness = looseness(channel->mean_steps, earned);
            double out = take_sample(self, &problem, channel, *sample * volts, size) - resting;
            if (UNLIKELY(!(fabs(out) < MOST_VOLTS))) restart(self, channel), out = 0;
            channel->drift_volts += leak * (out - channel->drift_volts);
            *sample = (out - filtered * channel->drift_volts) / volts;
        }
    }
}

static void process(void *state, const effect_audio *audio) {
    switch (((const circuit_plan *)audio->setup->data)->ports) {
    case 2: play(state, audio, 2); break;
    case 4: play(state, audio, 4); break;
    case 6: play(state, audio, 6); break;
    case 8: play(state, audio, 8); break;
    case 10: play(state, audio, 10); break;
    case 12: play(state, audio, 12); break;
    default: play(state, audio, ANY_SIZE);
    }
}

static int take_unconverged(void *state) {
    circuit *self = state;
    const int samples = self->unconverged;
    self->unconverged = 0;
    return samples;
}

const effect_kind TARGETED(circuit) = {
    .name = "circuit",
    .controls = {[VOLTS] = {"volts", KNOB}, [DC_FILTER] = {"dc_filter", KNOB}},
    .size = size,
    .tune = tune,
    .process = process,
    .take_unconverged = take_unconverged,
};

int TARGETED(circuit_solve)(const void *data, const double *matrix, double *volts,
                            double *currents) {
    const circuit_plan *plan = data;
    const size_t bytes = sizeof(circuit) + part_at(plan, CHANNELS) * sizeof(lanes);
    circuit *self = aligned_new(sizeof(lanes), bytes);
    if (!self) return AFX_NO_MEMORY;
    memset(self, 0, bytes); /* the parts too: the sources read their time from there */
    const int height = groups_for(plan->ports), width = plan->ports;
    memcpy(self->parts, matrix, height * sizeof(lanes));
    memcpy(self->parts + plan_first_current(plan) * height, matrix + height * LANES,
           width * height * sizeof(lanes));
    memcpy(self->solution.volts, volts, height * sizeof(lanes));
    const double *inputs =
        sources_aim(plan, part_of(self, plan, SOURCE_ROOM), plan_table(plan, TERM_REGISTERS));
    const bool converged = solve_at_dc(plan, (columns){self->parts, height}, inputs,
                                       part_of(self, plan, ROOM), &self->solution, STEPS_TO_START);
    memcpy(volts, self->solution.volts, height * sizeof(lanes));
    memcpy(currents, self->solution.currents, width * sizeof(double));
    aligned_free(self);
    return converged;
}
