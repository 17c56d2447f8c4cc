/* Small dense matrices, stored by column, with four rows in each `lanes`. Where the sizes are
 * constants, the loops unroll and the columns stay in registers. */
#ifndef AFX_CIRCUIT_MATRIX_H
#define AFX_CIRCUIT_MATRIX_H

#include "dsp/lanes.h"

/* For reading a vector one number at a time. */
typedef double cell __attribute__((may_alias));

INLINE cell *cells(const lanes *vector) { return (cell *)vector; }

INLINE int groups_for(int rows) { return (rows + LANES - 1) / LANES; }

typedef struct {
    const lanes *first;
    int stride; /* from one column to the next */
} columns;

INLINE const lanes *column(columns matrix, int index) {
    return matrix.first + index * matrix.stride;
}

/* What lies to the right of so many columns, and under so many groups of rows. */
INLINE columns beyond(columns matrix, int left, int above) {
    return (columns){column(matrix, left) + above, matrix.stride};
}

INLINE void add_strip(lanes *sum, const lanes *start, columns matrix, const cell *weight, int width,
                      int height) {
    lanes total[4];
    UNROLL_4 for (int g = 0; g < height; g++) total[g] = start[g];
    for (int k = 0; k < width; k++) {
        UNROLL_4 for (int g = 0; g < height; g++) total[g] += column(matrix, k)[g] * weight[k];
    }
    UNROLL_4 for (int g = 0; g < height; g++) sum[g] = total[g];
}

/* sum = start + matrix * weight. `sum` may be `start`. */
INLINE void add_product(lanes *sum, const lanes *start, columns matrix, const cell *weight,
                        int width, int height) {
    for (; height >= 4; height -= 4, sum += 4, start += 4, matrix.first += 4)
        add_strip(sum, start, matrix, weight, width, 4);
    if (height == 1) add_strip(sum, start, matrix, weight, width, 1);
    if (height == 2) add_strip(sum, start, matrix, weight, width, 2);
    if (height == 3) add_strip(sum, start, matrix, weight, width, 3);
}

/* A group of the identity matrix's column. */
INLINE lanes unit_column(int index, int group) {
    static const lanes units[LANES] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    return index / LANES == group ? units[index % LANES] : lanes_of(0);
}

/* `x`, with these in the lane `first`, which is 0 or 2, and in the next. */
INLINE lanes with_pair(lanes x, int first, double a, double b) {
    static const lane_bits kept[] = {{0, 0, ~0ull, ~0ull}, {~0ull, ~0ull, 0, 0}};
    return lanes_select(kept[first / 2], x, (lanes){a, b, a, b});
}

/* One stage of Gauss-Jordan elimination, on the unknowns k and k + 1. Taking two at once halves
 * the divisions, for which everything waits. Returns the pivot's determinant. */
INLINE double eliminate_pair(lanes *matrix, int k, int width, int height) {
    const int home = k / LANES, lane = k % LANES;
    lanes *left = matrix + k * height, *right = left + height;
    const double a = cells(left)[k], b = cells(right)[k];
    const double c = cells(left)[k + 1], d = cells(right)[k + 1];
    const double determinant = a * d - b * c, inverse = 1 / determinant;
    UNROLL_4 for (int g = 0; g < height; g++) {
        const lanes first = g == home ? with_pair(left[g], lane, -1, 0) : left[g];
        const lanes second = g == home ? with_pair(right[g], lane, 0, -1) : right[g];
        left[g] = (first * d - second * c) * inverse;
        right[g] = (second * a - first * b) * inverse;
    }
    UNROLL for (int j = k + 2; j < width; j++) {
        lanes *other = matrix + j * height;
        const double upper = cells(other)[k], lower = cells(other)[k + 1];
        UNROLL_4 for (int g = 0; g < height; g++) {
            const lanes kept = g == home ? with_pair(other[g], lane, 0, 0) : other[g];
            other[g] = kept - left[g] * upper - right[g] * lower;
        }
    }
    return determinant;
}

/* Turn [A B] into [rubbish A^-1 B], for an even number of unknowns, and say whether A's determinant
 * is negative. No rows are exchanged: each leading minor of our matrices is itself a circuit's
 * determinant. Should one be 0, the result is not finite. */
static bool eliminate(lanes *matrix, int unknowns, int width) {
    bool negative = false;
    for (int k = 0; k < unknowns; k += 2)
        negative ^= eliminate_pair(matrix, k, width, groups_for(unknowns)) < 0;
    return negative;
}

/* The same, for a size that is a constant. */
INLINE void eliminate_unrolled(lanes *matrix, int unknowns, int width) {
    UNROLL for (int k = 0; k < unknowns; k += 2)
        eliminate_pair(matrix, k, width, groups_for(unknowns));
}

#endif
