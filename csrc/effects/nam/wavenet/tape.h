/* The history of each signal. A row is a ring with a margin after it, so that neither writing a
 * pass nor reading a tile has to wrap. A signal whose past is never read needs no ring.
 *
 * A pass is rounded up to whole strips. The spare frames come out as nonsense, which no earlier
 * frame reads, and which the next pass overwrites. */
#ifndef AFX_WAVENET_TAPE_H
#define AFX_WAVENET_TAPE_H

#include <stddef.h>

#include "plan.h"
#include "strip.h"

enum { MAX_TILE_ROWS = 8, MAX_TILE_STRIPS = 4 };

/* One run of the steps, over at most PASS_FRAMES. */
typedef struct {
    const wavenet_plan *plan;
    const wavenet_tape *tapes;
    const wavenet_step *steps;
    const float *numbers;
    int32_t *positions; /* one for each tape. They start the state, and the rows follow */
    int frames;
} wavenet_pass;

typedef struct {
    float *now; /* in the first row */
    ptrdiff_t stride;
    int channels, position, length;
} tape_rows;

INLINE wavenet_pass pass_over(void *state, const wavenet_plan *plan, int frames) {
    const wavenet_tape *tapes = (const wavenet_tape *)(plan + 1);
    const wavenet_step *steps = (const wavenet_step *)(tapes + plan->tapes);
    return (wavenet_pass){
        .plan = plan,
        .tapes = tapes,
        .steps = steps,
        .numbers = (const float *)(steps + plan->steps),
        .positions = state,
        .frames = (frames + STRIP - 1) / STRIP * STRIP,
    };
}

INLINE tape_rows rows_of(const wavenet_pass *pass, int number) {
    const wavenet_tape *tape = &pass->tapes[number];
    const int position = pass->positions[number];
    float *now = (float *)pass->positions + tape->start + position;
    return (tape_rows){now, tape->stride, tape->channels, position, tape->length};
}

/* The frames of each ring in [first, end), to `shift` frames later. */
INLINE void copy_frames(tape_rows rows, int first, int end, int shift) {
    for (int t = first; t < end; t += STRIP) {
        float *from = rows.now - rows.position + t;
        for (int c = 0; c < rows.channels; c++, from += rows.stride)
            strip_store(from + shift, strip_load(from));
    }
}

/* Before reading into the past: make the margin and the start of the ring agree. */
INLINE void close_ring(const wavenet_pass *pass, tape_rows rows) {
    if (rows.length == NO_RING) return;
    const int end = rows.position + pass->frames, tile = MAX_TILE_STRIPS * STRIP;
    copy_frames(rows, rows.length, end, -rows.length);
    copy_frames(rows, rows.position, end < tile ? end : tile, rows.length);
}

/* As if each channel had always held its first value. The tape must be at its start. */
INLINE void fill_history(tape_rows rows) {
    for (int c = 0; c < rows.channels; c++) {
        float *row = rows.now + c * rows.stride;
        for (int t = 1; t < rows.stride; t++) row[t] = row[0];
    }
}

INLINE void wind_tapes(const wavenet_pass *pass, int frames) {
    for (int n = 0; n < pass->plan->tapes; n++) {
        const int length = pass->tapes[n].length, next = pass->positions[n] + frames;
        if (length != NO_RING) pass->positions[n] = next < length ? next : next - length;
    }
}

#endif
