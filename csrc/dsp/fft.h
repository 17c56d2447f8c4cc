/* The Fourier transform of `size` real floats, for any power of two from FFT_SMALLEST up.
 *
 * A spectrum is `size` floats too: the real parts of bins 0 to size / 2 - 1, and then their
 * imaginary parts. Bin 0 has none, so its place holds the bin at half the rate. There and back
 * multiplies by `size`. tests/engine/test_fft.py holds the error under -130 dB.
 *
 * Even and odd samples make one complex signal, whose every eighth point goes to the same lane.
 * The lanes are transformed side by side, and then joined by transforms of eight points. */
#ifndef AFX_FFT_H
#define AFX_FFT_H

#include <string.h>

#include "fastmath.h"
#include "octet.h"

enum { FFT_SMALLEST = 32 };

typedef struct {
    octet re, im;
} fft_points;

/* It holds no pointers, so it may lie in an effect's state or in its data. */
typedef struct {
    int size;
    fft_points turns[]; /* size / 16 to join the lanes, and size / 32 to part even from odd */
} fft_plan;

/* Eight of the sixteen floats in a and b. */
#ifdef AFX_AVX2
#define FFT_PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
/* In halves, since GCC moves a vector that is wider than the CPU's one lane at a time. Each half
 * may draw on the half that holds its first float, and on the one that holds its last. */
#define FFT_HALF(a, b, i) ((octet_halves){i < 8 ? a : b}.half[i / 4 % 2])
#define FFT_LANE(i, first) (i % 4 + 4 * (i / 4 != first / 4))
#define FFT_FOUR(a, b, i, j, k, l)                                                                 \
    __builtin_shufflevector(FFT_HALF(a, b, i), FFT_HALF(a, b, l), FFT_LANE(i, i), FFT_LANE(j, i),  \
                            FFT_LANE(k, i), FFT_LANE(l, i))
#define FFT_PICK(a, b, i, j, k, l, m, n, o, p)                                                     \
    ((octet_halves){.half = {FFT_FOUR(a, b, i, j, k, l), FFT_FOUR(a, b, m, n, o, p)}}.whole)
#endif

static inline size_t fft_plan_bytes(int size) {
    return sizeof(fft_plan) + (size_t)(size / 16 + size / 32) * sizeof(fft_points);
}

static inline void fft_set_turn(fft_points *points, int lane, double cycles) {
    points->re[lane] = (float)cos(2 * PI * cycles);
    points->im[lane] = (float)-sin(2 * PI * cycles);
}

/* Fill in `fft_plan_bytes`. It calls sin and cos about `size` times each. */
static inline void fft_plan_for(fft_plan *plan, int size) {
    const int rows = size / 16;
    plan->size = size;
    for (int lane = 0; lane < 8; lane++) {
        for (int k = 0; k < rows; k++) fft_set_turn(&plan->turns[k], lane, 2.0 * k * lane / size);
        for (int k = 0; k < rows / 2; k++)
            fft_set_turn(&plan->turns[rows + k], lane, (8.0 * k + lane + 1) / size);
    }
}

INLINE octet fft_load(const float *from) {
    octet x;
    memcpy(&x, from, sizeof x);
    return x;
}
INLINE void fft_store(float *to, octet x) { memcpy(to, &x, sizeof x); }
INLINE octet fft_reverse(octet x) { return FFT_PICK(x, x, 7, 6, 5, 4, 3, 2, 1, 0); }

INLINE fft_points fft_plus(fft_points a, fft_points b) {
    return (fft_points){a.re + b.re, a.im + b.im};
}
INLINE fft_points fft_minus(fft_points a, fft_points b) {
    return (fft_points){a.re - b.re, a.im - b.im};
}
INLINE fft_points fft_times(fft_points a, fft_points b) {
    return (fft_points){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
INLINE fft_points fft_times_minus_i(fft_points a) { return (fft_points){a.im, -a.re}; }

/* A turn of `step` / rows cycles in every lane. The table's lane 4 goes round half as fast. */
INLINE fft_points fft_row_turn(const fft_plan *plan, int step, int rows) {
    const bool past_half = 2 * step >= rows;
    const fft_points *turn = &plan->turns[2 * step - past_half * rows];
    const float sign = past_half ? -1 : 1;
    return (fft_points){octet_of(sign * turn->re[4]), octet_of(sign * turn->im[4])};
}

INLINE void fft_of_four(fft_points x[4]) {
    const fft_points a = fft_plus(x[0], x[2]), b = fft_minus(x[0], x[2]);
    const fft_points c = fft_plus(x[1], x[3]), d = fft_times_minus_i(fft_minus(x[1], x[3]));
    x[0] = fft_plus(a, c), x[1] = fft_plus(b, d), x[2] = fft_minus(a, c), x[3] = fft_minus(b, d);
}

INLINE void fft_of_eight(fft_points x[8]) {
    const float root_half = 0.70710678f;
    fft_points even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
    fft_of_four(even);
    fft_of_four(odd);
    odd[1] = (fft_points){(odd[1].re + odd[1].im) * root_half, (odd[1].im - odd[1].re) * root_half};
    odd[2] = fft_times_minus_i(odd[2]);
    odd[3] =
        (fft_points){(odd[3].im - odd[3].re) * root_half, (odd[3].re + odd[3].im) * -root_half};
    UNROLL for (int k = 0; k < 4; k++) {
        x[k] = fft_plus(even[k], odd[k]);
        x[k + 4] = fft_minus(even[k], odd[k]);
    }
}

INLINE void fft_transpose(octet x[8]) {
    octet a[8], b[8];
    UNROLL for (int k = 0; k < 8; k += 2) {
        a[k] = FFT_PICK(x[k], x[k + 1], 0, 8, 1, 9, 4, 12, 5, 13);
        a[k + 1] = FFT_PICK(x[k], x[k + 1], 2, 10, 3, 11, 6, 14, 7, 15);
    }
    UNROLL for (int k = 0; k < 4; k++) {
        const int from = k + (k & 2);
        b[2 * k] = FFT_PICK(a[from], a[from + 2], 0, 1, 8, 9, 4, 5, 12, 13);
        b[2 * k + 1] = FFT_PICK(a[from], a[from + 2], 2, 3, 10, 11, 6, 7, 14, 15);
    }
    UNROLL for (int k = 0; k < 4; k++) {
        x[k] = FFT_PICK(b[k], b[k + 4], 0, 1, 2, 3, 8, 9, 10, 11);
        x[k + 4] = FFT_PICK(b[k], b[k + 4], 4, 5, 6, 7, 12, 13, 14, 15);
    }
}

/* Transform each lane in place, which leaves the rows in bit-reversed order. */
static inline void fft_each_lane(const fft_plan *plan, fft_points *x) {
    const int rows = plan->size / 16;
    int span = rows;
    for (int step = 1; span >= 4; span /= 4, step *= 4) {
        const int quarter = span / 4;
        for (int k = 0; k < quarter; k++) {
            const fft_points once = fft_row_turn(plan, k * step, rows);
            const fft_points twice = fft_row_turn(plan, 2 * k * step, rows);
            const fft_points thrice = fft_row_turn(plan, 3 * k * step, rows);
            for (int at = k; at < rows; at += span) {
                fft_points y[4];
                UNROLL for (int j = 0; j < 4; j++) y[j] = x[at + j * quarter];
                fft_of_four(y);
                x[at] = y[0];
                x[at + quarter] = fft_times(y[2], twice);
                x[at + 2 * quarter] = fft_times(y[1], once);
                x[at + 3 * quarter] = fft_times(y[3], thrice);
            }
        }
    }
    for (int at = 0; span == 2 && at < rows; at += 2) {
        const fft_points a = x[at], b = x[at + 1];
        x[at] = fft_plus(a, b), x[at + 1] = fft_minus(a, b);
    }
}

/* Join the lanes of `few` rows at a time, which is 8 unless there are fewer. */
INLINE void fft_join_lanes(const fft_plan *plan, const fft_points *x, float *re, float *im,
                           int few) {
    static const int reversed[8] = {0, 4, 2, 6, 1, 5, 3, 7};
    const int rows = plan->size / 16;
    for (int k = 0, first = 0; k < rows; k += 8) {
        octet across_re[8], across_im[8];
        UNROLL for (int j = 0; j < 8; j++) {
            const int row = first + reversed[j % few] * rows / 8;
            const fft_points turned = fft_times(x[row], plan->turns[k + j % few]);
            across_re[j] = turned.re, across_im[j] = turned.im;
        }
        fft_transpose(across_re);
        fft_transpose(across_im);
        fft_points y[8];
        UNROLL for (int j = 0; j < 8; j++) y[j] = (fft_points){across_re[j], across_im[j]};
        fft_of_eight(y);
        UNROLL for (int j = 0; j < 8; j++) {
            memcpy(re + k + j * rows, &y[j].re, few * sizeof(float));
            memcpy(im + k + j * rows, &y[j].im, few * sizeof(float));
        }
        /* Count up from the top bit. */
        for (int bit = rows / 16; bit && !((first ^= bit) & bit);) bit /= 2;
    }
}

/* The transform of size / 2 complex points, which it overwrites. */
static inline void fft_complex(const fft_plan *plan, fft_points *x, float *re, float *im) {
    fft_each_lane(plan, x);
    if (plan->size >= 128)
        fft_join_lanes(plan, x, re, im, 8);
    else
        fft_join_lanes(plan, x, re, im, plan->size / 16);
}

/* Between the spectrum of even + i odd and that of the real signal, in place. The step back
 * is the same one on the conjugates, and is not halved. */
INLINE void fft_untangle(const fft_plan *plan, float *re, float *im, bool back) {
    const float sign = back ? -1 : 1, scale = back ? 1 : 0.5f;
    const int bins = plan->size / 2;
    const fft_points *turns = plan->turns + bins / 8;
    for (int k = 0; k < bins / 16; k++) {
        const int up = 8 * k + 1, down = bins - 8 * k - 8;
        const fft_points a = {fft_load(re + up), sign * fft_load(im + up)};
        const fft_points b = {fft_reverse(fft_load(re + down)),
                              -sign * fft_reverse(fft_load(im + down))};
        const fft_points even = fft_plus(a, b);
        const fft_points odd = fft_times(fft_times_minus_i(fft_minus(a, b)), turns[k]);
        fft_store(re + up, scale * (even.re + odd.re));
        fft_store(im + up, sign * scale * (even.im + odd.im));
        fft_store(re + down, fft_reverse(scale * (even.re - odd.re)));
        fft_store(im + down, fft_reverse(sign * scale * (odd.im - even.im)));
    }
}

/* Turn samples into their spectrum, in place. `work` is as large as `data`. */
static inline void fft_forward(const fft_plan *plan, octet *data, octet *work) {
    fft_points *x = (fft_points *)work;
    float *re = (float *)data, *im = re + plan->size / 2;
    for (int k = 0; k < plan->size / 16; k++) {
        x[k].re = FFT_PICK(data[2 * k], data[2 * k + 1], 0, 2, 4, 6, 8, 10, 12, 14);
        x[k].im = FFT_PICK(data[2 * k], data[2 * k + 1], 1, 3, 5, 7, 9, 11, 13, 15);
    }
    fft_complex(plan, x, re, im);
    const float even = re[0], odd = im[0];
    re[0] = even + odd, im[0] = even - odd;
    fft_untangle(plan, re, im, false);
}

/* Turn a spectrum into `size` times its samples, in place. `work` is as large as `data`. */
static inline void fft_inverse(const fft_plan *plan, octet *data, octet *work) {
    const int rows = plan->size / 16;
    fft_points *x = (fft_points *)work;
    float *re = (float *)data, *im = re + plan->size / 2;
    const float lowest = re[0], highest = im[0];
    re[0] = lowest + highest, im[0] = lowest - highest;
    fft_untangle(plan, re, im, true);
    /* With real and imaginary exchanged before and after, a transform goes backwards. */
    for (int k = 0; k < rows; k++) x[k] = (fft_points){data[rows + k], data[k]};
    fft_complex(plan, x, im, re);
    for (int k = 0; k < rows; k++) {
        work[2 * k] = FFT_PICK(data[k], data[rows + k], 0, 8, 1, 9, 2, 10, 3, 11);
        work[2 * k + 1] = FFT_PICK(data[k], data[rows + k], 4, 12, 5, 13, 6, 14, 7, 15);
    }
    memcpy(data, work, (size_t)plan->size * sizeof(float));
}

#endif
