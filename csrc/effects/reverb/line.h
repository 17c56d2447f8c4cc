/* Delay lines that move in strides of eight samples, one octet at a time. */
#ifndef AFX_REVERB_LINE_H
#define AFX_REVERB_LINE_H

#include <string.h>

#include "dsp/octet.h"

enum { STRIDE = 8, LINE_GUARD = 2 * STRIDE };

#define THROUGH_STRIDE ((octet){1, 2, 3, 4, 5, 6, 7, 8} / STRIDE)

/* A place in a store of floats. It ends with a copy of its start, so that no read has to wrap. */
typedef struct {
    int start, length, at;
} line;

/* A line that can be read from so far back, taken from the store after the `used` floats. */
static inline line line_claim(int *used, int furthest) {
    const line claimed = {.start = *used, .length = (furthest / STRIDE + 3) * STRIDE};
    *used += claimed.length + LINE_GUARD;
    return claimed;
}

INLINE octet stride_at(const float *samples) {
    octet x;
    memcpy(&x, samples, sizeof x);
    return x;
}

INLINE void line_write(line *l, float *store, octet x) {
    float *place = store + l->start + l->at;
    memcpy(place, &x, sizeof x);
    if (UNLIKELY(l->at < LINE_GUARD)) memcpy(place + l->length, &x, sizeof x);
    l->at = l->at + STRIDE == l->length ? 0 : l->at + STRIDE;
}

/* `back` counts from the stride that is written next, so it is at least STRIDE. */
INLINE const float *line_past(const line *l, const float *store, int back) {
    const int at = l->at - back;
    return store + l->start + (at < 0 ? at + l->length : at);
}

INLINE octet line_read(const line *l, const float *store, int back) {
    return stride_at(line_past(l, store, back));
}

/* Read through a one-pole lowpass. Its recursion is unrolled eight times, so that a stride
 * depends only on the `last` one. */
INLINE octet line_read_lowpassed(const line *l, const float *store, int back, octet pole,
                                 octet *last) {
    const float *x = line_past(l, store, back + STRIDE - 1);
    const octet pole2 = pole * pole, pole4 = pole2 * pole2;
    octet two[4];
    UNROLL for (int k = 0; k < 4; k++) {
        two[k] = pole * stride_at(x + 2 * k) + stride_at(x + 2 * k + 1);
    }
    const octet eight = pole4 * (pole2 * two[0] + two[1]) + (pole2 * two[2] + two[3]);
    return *last = (1 - pole) * eight + pole4 * pole4 * *last;
}

/* A coefficient, for each sample of a stride. */
typedef struct {
    octet now;
    float target;
} slide;

/* With no strides left, it rests at its target. */
INLINE void slide_on(slide *s, int strides_left) {
    const float from = s->now[STRIDE - 1];
    s->now = strides_left ? from + (s->target - from) / strides_left * THROUGH_STRIDE
                          : octet_of(s->target);
}

#endif
