/* Four samples of a network of WDF_MAX_STATES states, as one matrix. That takes half the products
 * of four steps, and none waits for another. The states are still the parts' waves, so the parts
 * may change. */
#ifndef AFX_WDF_STRIDE_H
#define AFX_WDF_STRIDE_H

#include "network.h"

enum { WDF_STRIDE = 4, WDF_STRIDE_TERMS = WDF_MAX_STATES + WDF_STRIDE };

/* The columns are the states and then the source's samples. The rows are the new states and then
 * the first probe's samples. */
typedef struct {
    lanes weight[WDF_STRIDE_TERMS][WDF_STRIDE_TERMS];
} wdf_stride;

/* No sample depends on a later one. */
INLINE int wdf_stride_columns(int row) { return row < WDF_MAX_STATES ? WDF_STRIDE_TERMS : row + 1; }

/* [audio thread] Each column is the network's answer to one term set to one. */
static void wdf_make_stride(wdf_stride *stride, const wdf_network *network) {
    UNROLL for (int first = 0; first < WDF_STRIDE_TERMS; first += LANES) {
        lanes term[WDF_STRIDE_TERMS], *sample = term + WDF_MAX_STATES;
        UNROLL for (int k = 0; k < WDF_STRIDE_TERMS; k++) {
            term[k] = (lanes){k == first, k == first + 1, k == first + 2, k == first + 3};
        }
        UNROLL for (int n = 0; n < WDF_STRIDE; n++) {
            sample[n] = wdf_step(network, WDF_MAX_STATES, term, sample[n]);
        }
        UNROLL for (int row = 0; row < WDF_STRIDE_TERMS; row++) {
            UNROLL for (int lane = 0; lane < LANES; lane++) {
                if (first + lane >= wdf_stride_columns(row)) break;
                stride->weight[row][first + lane] = lanes_of(term[row][lane]);
            }
        }
    }
}

/* stride = keep * stride + take * other */
static void wdf_blend_stride(wdf_stride *stride, double keep, const wdf_stride *other,
                             double take) {
    UNROLL for (int row = 0; row < WDF_STRIDE_TERMS; row++) {
        UNROLL for (int column = 0; column < wdf_stride_columns(row); column++) {
            lanes *weight = &stride->weight[row][column];
            *weight = keep * *weight + take * other->weight[row][column];
        }
    }
}

/* The states come last in each sum, as they are known last. */
INLINE void wdf_stride_sums(const wdf_stride *stride, const lanes state[], const lanes sample[],
                            lanes sum[]) {
    UNROLL for (int column = WDF_STRIDE_TERMS - 1; column >= 0; column--) {
        const lanes term =
            column < WDF_MAX_STATES ? state[column] : sample[column - WDF_MAX_STATES];
        UNROLL for (int row = 0; row < WDF_STRIDE_TERMS; row++) {
            const int last = wdf_stride_columns(row) - 1;
            if (column == last) sum[row] = stride->weight[row][column] * term;
            if (column < last) sum[row] += stride->weight[row][column] * term;
        }
    }
}

/* WDF_STRIDE samples in place, through stride + share * change. `change` may be NULL. */
INLINE void wdf_take_stride(const wdf_stride *stride, double share, const wdf_stride *change,
                            lanes state[], lanes sample[]) {
    lanes sum[WDF_STRIDE_TERMS], more[WDF_STRIDE_TERMS];
    wdf_stride_sums(stride, state, sample, sum);
    if (change) {
        wdf_stride_sums(change, state, sample, more);
        UNROLL for (int row = 0; row < WDF_STRIDE_TERMS; row++) sum[row] += share * more[row];
    }
    UNROLL for (int k = 0; k < WDF_MAX_STATES; k++) state[k] = sum[k];
    UNROLL for (int n = 0; n < WDF_STRIDE; n++) sample[n] = sum[WDF_MAX_STATES + n];
}

#endif
