/* All that changes while a circuit plays. */
#ifndef AFX_CIRCUIT_STATE_H
#define AFX_CIRCUIT_STATE_H

#include "dsp/glide.h"
#include "newton.h"
#include "terms.h"

typedef struct {
    lanes states[MAX_STATE_GROUPS]; /* and after them the input, which the output replaces */
    port_history history[MAX_PORT_GROUPS];
    double drift_volts;               /* what the DC filter takes away */
    double steps_in_hand, mean_steps; /* see sample.h */
    int smooth_samples;               /* how many in a row were easy to solve */
    int failures;                     /* how many in a row could not be solved */
} channel;

/* The DC solution. */
typedef struct {
    lanes volts[MAX_PORT_GROUPS];
    lanes states[MAX_STATE_GROUPS]; /* and after them the output */
} operating_point;

typedef struct {
    double knobs[AFX_MAX_CONTROLS]; /* what TARGET is for */
    bool started, ramping;
    int unconverged;
    int64_t samples; /* since the start, for B sources that read the time */
    ramp volts, filtered, resting_output;
    port_guide guides[MAX_PORT_GROUPS];
    operating_point rest;
    channel resting; /* what a channel starts from, and falls back to */
    solution solution;
    lanes parts[];
} circuit;

/* The parts of variable size. LIVE ramps to TARGET by adding SLOPE in each sample. */
enum { LIVE, SLOPE, TARGET, SPARE, SOURCE_ROOM, ROOM, CHANNELS };

/* Where a part begins, in lanes. */
INLINE int part_at(const circuit_plan *plan, int part) {
    const int matrix = plan_height(plan) * plan_width(plan);
    if (part <= SOURCE_ROOM) return part * matrix;
    const int room_at = SOURCE_ROOM * matrix + sources_room(plan);
    const int jacobian = (plan->ports + 1) * groups_for(plan->ports), retuning = retune_room(plan);
    return part == ROOM ? room_at : room_at + (jacobian > retuning ? jacobian : retuning);
}

INLINE lanes *part_of(circuit *self, const circuit_plan *plan, int part) {
    return self->parts + part_at(plan, part);
}

INLINE channel *channels_of(circuit *self, const circuit_plan *plan) {
    return (channel *)part_of(self, plan, CHANNELS);
}

#endif
