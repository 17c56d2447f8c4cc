/* Runs a formula in all four lanes at once, each with its own constants.
 * analogfx/_models/netlist/behaviour/assembly.py writes the code, derivatives included. */
#ifndef AFX_CIRCUIT_LANE_MACHINE_H
#define AFX_CIRCUIT_LANE_MACHINE_H

#include "lane_functions.h"

enum {
    OP_FMA = EXACT_OPERATIONS,
    OP_RECIPROCAL,
    OP_RECIPROCAL_ROOT,
    OP_SOFTPLUS,
    OP_RAMP_POWER,
    OP_INPUT,  /* inputs[a] */
    OP_GIVE,   /* adds a b + c to `to`, in the lanes where b is not 0 */
    OP_WINDOW, /* a b, likewise, for the step limiter; c has a bit for each port that it reads */
    OP_CLIMB,
};

/* Register x of the first four has, in lane k, the voltage of port k ^ x. */
enum {
    AMPS_REGISTER = LANES,
    SIEMENS_REGISTER,
    FIRST_CONSTANT = SIEMENS_REGISTER + LANES,
    LANE_REGISTERS = 1024
};

/* The constants are followed by the tables' points, and those by the code. */
typedef struct {
    uint32_t constants, points, length;
    lanes constant[];
} routine;

INLINE const double *routine_points(const routine *run) {
    return (const double *)(run->constant + run->constants);
}

INLINE const instruction *routine_code(const routine *run) {
    return (const instruction *)(routine_points(run) + run->points);
}

/* [audio thread] A function of one number takes it as a b + c, and a power takes its base as a b.
 * Both leave their slope in the register after `to`. */
static inline void routine_run(const routine *run, const double *inputs, const lanes *volts,
                               lanes r[restrict LANE_REGISTERS]) {
    r[0] = *volts, r[1] = lanes_swap(r[0]);
    r[2] = lanes_swap_halves(r[0]), r[3] = lanes_swap_halves(r[1]);
    UNROLL for (int n = AMPS_REGISTER; n < FIRST_CONSTANT; n++) r[n] = lanes_of(0);
    for (uint32_t n = 0; n < run->constants; n++) r[FIRST_CONSTANT + n] = run->constant[n];

    const instruction *at = routine_code(run);
    for (const instruction *end = at + run->length; at < end; at++) {
        lanes *to = &r[at->to];
#define A r[at->a]
#define B r[at->b]
#define C r[at->c]
        /* clang-format off */
        switch (at->operation) {
        case OP_FMA: *to = A * B + C; break;
        case OP_GIVE: *to += lanes_where(lanes_nonzero(B), A * B + C); break;
        case OP_WINDOW:
        case OP_CLIMB: *to = lanes_where(lanes_nonzero(B), A * B); break;
        case OP_INPUT: *to = lanes_of(inputs[at->a]); break;
        case OP_MIN: *to = lanes_min(A, B); break;
        case OP_MAX: *to = lanes_max(A, B); break;
        case OP_BELOW: *to = lanes_where(lanes_above(B, A), lanes_of(1)); break;
        case OP_AT_MOST: *to = lanes_where(~lanes_above(A, B), lanes_of(1)); break;
        case OP_EQUAL: *to = lanes_where(~lanes_nonzero(A - B), lanes_of(1)); break;
        case OP_CHOOSE: *to = lanes_select(lanes_nonzero(A), B, C); break;
        case OP_SGN: *to = lanes_sign(A); break;
        case OP_ABS: sloped_abs(to, A * B + C); break;
        case OP_RECIPROCAL: sloped_reciprocal(to, A * B + C); break;
        case OP_RECIPROCAL_ROOT: sloped_reciprocal_root(to, A * B + C); break;
        case OP_SQRT: sloped_sqrt(to, A * B + C); break;
        case OP_EXP: sloped_exp(to, A * B + C); break;
        case OP_LN: sloped_ln(to, A * B + C); break;
        case OP_TANH: sloped_tanh(to, A * B + C); break;
        case OP_SOFTPLUS: sloped_softplus(to, A * B + C); break;
        case OP_RAMP_POWER: sloped_ramp_power(to, A * B, C); break;
        case OP_SIGNED_POWER: sloped_signed_power(to, A * B, C); break;
        case OP_UNSIGNED_POWER: sloped_unsigned_power(to, A * B, C); break;
        case OP_LINES: sloped_lines(to, &A, routine_points(run) + at->b, at->c); break;
        default: lane_by_lane(to, at->operation, &A, &B);
        }
        /* clang-format on */
#undef A
#undef B
#undef C
    }
}

#endif
