/* [audio thread] The convolver's two inner loops. Each keeps eight sums in registers. */
#ifndef AFX_IR_PRODUCTS_H
#define AFX_IR_PRODUCTS_H

#include "plan.h"

/* As wide as the CPU's vectors, since GCC keeps a wider sum in memory. */
#ifdef AFX_AVX2
typedef octet floats;
#else
typedef quartet floats;
#endif

enum { WIDTH = sizeof(floats) / sizeof(float), HEAD_RUN = 4 * WIDTH };

INLINE floats floats_at(const float *from) {
    floats x;
    memcpy(&x, from, sizeof x);
    return x;
}
INLINE void floats_put(float *to, floats x) { memcpy(to, &x, sizeof x); }

INLINE void add_floats(float *to, const float *from, int count) {
    for (int n = 0; n < count; n += WIDTH)
        floats_put(to + n, floats_at(to + n) + floats_at(from + n));
}

/* Add HEAD_RUN samples of the head's output. Each is summed in the same order wherever it falls
 * in the run, so the block size cannot change a bit of it. */
INLINE void add_head(float *out, const float *in, const float *head) {
    floats even[4] = {0}, odd[4] = {0};
    for (int tap = 0; tap < HEAD_FRAMES; tap += 2) {
        UNROLL for (int k = 0; k < 4; k++) {
            even[k] += head[tap] * floats_at(in + k * WIDTH - tap);
            odd[k] += head[tap + 1] * floats_at(in + k * WIDTH - tap - 1);
        }
    }
    UNROLL for (int k = 0; k < 4; k++)
        floats_put(out + k * WIDTH, floats_at(out + k * WIDTH) + (even[k] + odd[k]));
}

/* The four parts of a complex product, for two vectors of bins. */
typedef struct {
    floats re_re[2], im_im[2], re_im[2], im_re[2];
} products;

INLINE void add_products(products *sum, const tile *a, const tile *b, int count, int first_bin) {
    for (; count > 0; count--, a++, b++) {
        UNROLL for (int k = 0; k < 2; k++) {
            const int bin = first_bin + k * WIDTH;
            const floats a_re = floats_at(a->re + bin), a_im = floats_at(a->im + bin);
            const floats b_re = floats_at(b->re + bin), b_im = floats_at(b->im + bin);
            sum->re_re[k] += a_re * b_re;
            sum->im_im[k] += a_im * b_im;
            sum->re_im[k] += a_re * b_im;
            sum->im_re[k] += a_im * b_re;
        }
    }
}

/* Add one tile of the output's spectrum: each partition times the input of its age. `past` is a
 * ring, which gets older from `newest` up. The lowest tile has two real bins in its first place. */
INLINE void add_tile(float *re, float *im, const tile *response, const tile *past, int partitions,
                     int newest, bool is_lowest) {
    for (int bin = 0; bin < TILE_BINS; bin += 2 * WIDTH) {
        products sum = {0};
        add_products(&sum, response, past + newest, partitions - newest, bin);
        add_products(&sum, response + partitions - newest, past, newest, bin);
        UNROLL for (int k = 0; k < 2; k++) {
            floats real = sum.re_re[k] - sum.im_im[k], imaginary = sum.re_im[k] + sum.im_re[k];
            if (is_lowest && bin + k == 0)
                real[0] = sum.re_re[0][0], imaginary[0] = sum.im_im[0][0];
            const int at = bin + k * WIDTH;
            floats_put(re + at, floats_at(re + at) + real);
            floats_put(im + at, floats_at(im + at) + imaginary);
        }
    }
}

#endif
