/* An expression as straight-line code on registers, and the machine that runs it exactly.
 * analogfx/_models/netlist/expression/program.py writes the code, and lists the same operations. */
#ifndef AFX_CIRCUIT_PROGRAM_H
#define AFX_CIRCUIT_PROGRAM_H

#include <math.h>
#include <stdint.h>

#include "dsp/fastmath.h"

/* clang-format off */
typedef enum {
    OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE, OP_BELOW, OP_AT_MOST, OP_EQUAL, OP_MIN, OP_MAX,
    OP_CHOOSE, OP_ABS, OP_SGN, OP_SQRT, OP_EXP, OP_LN, OP_TANH, OP_UNSIGNED_POWER, OP_SIGNED_POWER,
    OP_REAL_POWER, OP_LINES, OP_SIN, OP_COS, OP_TAN, OP_ASIN, OP_ACOS, OP_ATAN, OP_ATAN2, OP_SINH,
    OP_COSH, OP_ASINH, OP_ACOSH, OP_ATANH, OP_FLOOR, OP_CEIL, OP_NINT, OP_INT,
    EXACT_OPERATIONS
} operation;
/* clang-format on */

/* Register `to` becomes a function of registers a, b and c. OP_LINES differs: its points are the
 * c pairs of registers from b on. */
typedef struct {
    uint16_t operation, to, a, b, c;
} instruction;

/* Newton's trial steps stray outside any function's domain, and must find a number there. */
#define LARGEST_EXPONENT 228.0 /* e^228 is 1e99, where ngspice stops too */
#define SMALLEST_DIVISOR 1e-32
#define SMALLEST_BASE 1e-300

static inline double within(double x, double limit) { return fmin(fmax(x, -limit), limit); }
static inline double sign_of(double x) { return (x > 0) - (x < 0); }
static inline double unsigned_power(double a, double b) { return fmin(pow(fabs(a), b), 1e99); }

/* [audio thread] Any operation of one or two numbers, by libm. */
static inline double exactly(operation what, double a, double b) {
    switch (what) {
    case OP_ADD: return a + b;
    case OP_SUBTRACT: return a - b;
    case OP_MULTIPLY: return a * b;
    case OP_DIVIDE: return a / (b == 0 ? SMALLEST_DIVISOR : b);
    case OP_BELOW: return a < b;
    case OP_AT_MOST: return a <= b;
    case OP_EQUAL: return a == b;
    case OP_MIN: return a < b ? a : b;
    case OP_MAX: return a > b ? a : b;
    case OP_ABS: return fabs(a);
    case OP_SGN: return sign_of(a);
    case OP_SQRT: return a > 0 ? sqrt(a) : 0;
    case OP_EXP: return exp(fmin(a, LARGEST_EXPONENT));
    case OP_LN: return log(fmax(a, SMALLEST_BASE));
    case OP_TANH: return tanh(a);
    case OP_UNSIGNED_POWER: return unsigned_power(a, b);
    case OP_SIGNED_POWER: return sign_of(a) * unsigned_power(a, b);
    case OP_REAL_POWER: return unsigned_power(a, b) * (a < 0 ? cos(PI * fmod(b, 2)) : 1);
    case OP_SIN: return sin(a);
    case OP_COS: return cos(a);
    case OP_TAN: return tan(a);
    case OP_ASIN: return asin(within(a, 1));
    case OP_ACOS: return acos(within(a, 1));
    case OP_ATAN: return atan(a);
    case OP_ATAN2: return atan2(a + 0.0, b + 0.0); /* adding 0 takes the sign off -0 */
    case OP_SINH: return sinh(within(a, LARGEST_EXPONENT));
    case OP_COSH: return cosh(within(a, LARGEST_EXPONENT));
    case OP_ASINH: return asinh(a);
    case OP_ACOSH: return acosh(fmax(a, 1));
    case OP_ATANH: return atanh(within(a, 1 - 0x1p-53));
    case OP_FLOOR: return floor(a);
    case OP_CEIL: return ceil(a);
    case OP_NINT: return rint(a);
    case OP_INT: return trunc(a);
    default: return 0;
    }
}

/* The straight line that holds at x, of those through `pairs` points: x0, y0, x1, y1 and so on.
 * Gives its height there, and its slope. */
static inline double along_lines(double x, const double *point, int pairs, double *slope) {
    int low = 0, high = pairs - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(x < point[2 * middle] ? &high : &low) = middle;
    }
    point += 2 * low;
    *slope = (point[3] - point[1]) / (point[2] - point[0]);
    return point[1] + (x - point[0]) * *slope;
}

/* [audio thread] Runs the code for values that depend on knobs. The registers start as a copy of
 * the program's own, with the knobs in the first of them. Constants are never written over. */
static inline void program_run(const instruction *code, int length, double *registers) {
    for (const instruction *at = code; at < code + length; at++) {
        const double a = registers[at->a], b = registers[at->b];
        double slope, *to = &registers[at->to];
        if (at->operation == OP_CHOOSE)
            *to = a != 0 ? b : registers[at->c];
        else if (at->operation == OP_LINES)
            *to = along_lines(a, &registers[at->b], at->c, &slope);
        else
            *to = exactly(at->operation, a, b);
    }
}

#endif
