/* The history of each signal. A row is a ring of whole pages, and every tape turns its page at the
 * same time, so writing never wraps. Nor does reading a tile: a copy of the ring's first frames
 * follows its last.
 *
 * Vectors start at fixed places on a page. Where a call ends inside one, the spare frames come
 * out as nonsense that no earlier frame reads, and the next call computes that vector again. */
#ifndef AFX_WAVENET_TAPE_H
#define AFX_WAVENET_TAPE_H

#include <stddef.h>

#include "plan.h"
#include "strip.h"

enum { MAX_TILE_ROWS = 4, MAX_TILE_STRIPS = 4 };

/* The tapes' rows follow. */
typedef struct {
    int32_t played;    /* frames of the present page */
    int32_t page_at[]; /* where that page is, on each tape */
} wavenet_state;

/* One run of the steps, over the frames of the present page in [from, to): whole strips. */
typedef struct {
    const wavenet_plan *plan;
    const wavenet_tape *tapes;
    const wavenet_step *steps;
    const float *numbers;
    wavenet_state *state;
    int from, to;
} wavenet_pass;

typedef struct {
    float *page; /* in the first row */
    ptrdiff_t stride;
    int channels, page_at, length;
} tape_rows;

INLINE wavenet_pass pass_over(wavenet_state *state, const wavenet_plan *plan, int from, int to) {
    const wavenet_tape *tapes = (const wavenet_tape *)(plan + 1);
    const wavenet_step *steps = (const wavenet_step *)(tapes + plan->tapes);
    return (wavenet_pass){
        .plan = plan,
        .tapes = tapes,
        .steps = steps,
        .numbers = (const float *)(steps + plan->steps),
        .state = state,
        .from = from / STRIP * STRIP,
        .to = (to + STRIP - 1) / STRIP * STRIP,
    };
}

INLINE tape_rows rows_of(const wavenet_pass *pass, int number) {
    const wavenet_tape *tape = &pass->tapes[number];
    const int at = pass->state->page_at[number];
    float *page = (float *)pass->state + tape->start + at;
    return (tape_rows){page, tape->stride, tape->channels, at, tape->length};
}

/* Before reading into the past: keep the copy of the ring's first frames true. */
INLINE void close_ring(const wavenet_pass *pass, tape_rows rows) {
    if (rows.page_at != 0 || rows.length == PAGE_FRAMES) return;
    const int end = pass->to < MAX_TILE_STRIPS * STRIP ? pass->to : MAX_TILE_STRIPS * STRIP;
    for (int c = 0; c < rows.channels; c++) {
        float *row = rows.page + c * rows.stride;
        for (int t = pass->from; t < end; t += STRIP)
            strip_store(row + rows.length + t, strip_load(row + t));
    }
}

/* As if each channel had always held its first value. The tape must be on its first page. */
INLINE void fill_history(tape_rows rows) {
    for (int c = 0; c < rows.channels; c++) {
        float *row = rows.page + c * rows.stride;
        for (int t = 1; t < rows.stride; t++) row[t] = row[0];
    }
}

INLINE void turn_page(const wavenet_pass *pass) {
    pass->state->played = 0;
    for (int n = 0; n < pass->plan->tapes; n++) {
        const int next = pass->state->page_at[n] + PAGE_FRAMES;
        pass->state->page_at[n] = next == pass->tapes[n].length ? 0 : next;
    }
}

#endif
