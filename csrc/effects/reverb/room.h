/* A feedback delay network, for one pair of channels:
 *
 *     in - tone - pre-delay - diffusers - 32 feeds - (+) ------------+- two sums - out
 *                                                     |              |
 *                                                  damping        stirrer
 *                                                     |              |
 *                                                  32 loops - Hadamard matrix
 *
 * Each side has its own way in, and feeds every other loop. */
#ifndef AFX_REVERB_ROOM_H
#define AFX_REVERB_ROOM_H

#include "line.h"
#include "stirrer.h"
#include "tuning.h"

enum { TONE_POLES = 2 };

#define LONGEST_PRE_DELAY_S 0.25

/* It crossfades to a new time, since sliding there would bend the pitch. */
typedef struct {
    octet share;          /* of `to` */
    int from, to, target; /* in samples */
    int fade_strides, strides_left;
} pre_delay;

typedef struct {
    octet toned[TONE_POLES];
    line tone[TONE_POLES], waiting, diffuser[DIFFUSERS], diffused;
} entrance;

typedef struct {
    octet in[SIDES], out[SIDES], damped[LOOPS];
    entrance entrance[SIDES];
    line loop[LOOPS];
    stirrer stirring;
    bool has_sounded;
} room;

static void pre_delay_move_on(pre_delay *wait) {
    if (wait->strides_left == 0) {
        wait->from = wait->to;
        if (wait->to == wait->target) return;
        wait->to = wait->target;
        wait->strides_left = wait->fade_strides;
    }
    const octet t = 1 - ((float)wait->strides_left-- - THROUGH_STRIDE) / (float)wait->fade_strides;
    wait->share = t * t * (3 - 2 * t);
}

static void room_claim_lines(room *r, int *used, const delays *plan, double rate_hz) {
    int last_feed = 0;
    for (int k = 0; k < LOOPS; k++) {
        r->loop[k] = line_claim(used, plan->loop[k]);
        if (plan->feed[k] > last_feed) last_feed = plan->feed[k];
    }
    for (int side = 0; side < SIDES; side++) {
        entrance *e = &r->entrance[side];
        for (int k = 0; k < TONE_POLES; k++) e->tone[k] = line_claim(used, STRIDE);
        e->waiting = line_claim(used, whole_samples(LONGEST_PRE_DELAY_S, rate_hz));
        for (int k = 0; k < DIFFUSERS; k++)
            e->diffuser[k] = line_claim(used, plan->diffuser[side][k]);
        e->diffused = line_claim(used, last_feed + STRIDE);
    }
}

INLINE void room_enter(room *r, int side, float *restrict store, const delays *plan,
                       const losses *loss, const pre_delay *wait) {
    entrance *e = &r->entrance[side];
    octet x = r->in[side];
    /* Each filter reads a stride late: samples that were only just stored are slow to load. */
    for (int k = 0; k < TONE_POLES; k++) {
        const octet next = x;
        x = line_read_lowpassed(&e->tone[k], store, STRIDE, loss->tone_pole.now, &e->toned[k]);
        line_write(&e->tone[k], store, next);
    }
    line_write(&e->waiting, store, x);
    x = line_read(&e->waiting, store, wait->from + STRIDE);
    x += wait->share * (line_read(&e->waiting, store, wait->to + STRIDE) - x);

    for (int k = 0; k < DIFFUSERS; k++) {
        const octet back = loss->diffuser_gain[side][k].now *
                           line_read(&e->diffuser[k], store, plan->diffuser[side][k]);
        const octet sent = x + DIFFUSION * back;
        line_write(&e->diffuser[k], store, sent);
        x = back - DIFFUSION * sent;
    }
    line_write(&e->diffused, store, x);
}

/* How late `out` is with no pre-delay: a stride to gather `in`, and one for each tone filter. */
enum { ROOM_LAG = (1 + TONE_POLES) * STRIDE };

/* Butterflies among `count` octets that lie `spacing` apart. */
INLINE void hadamard(octet *x, int count, int spacing) {
    UNROLL for (int span = 1; span < count; span *= 2) {
        UNROLL for (int k = 0; k < count; k++) {
            if (k & span) continue;
            const octet a = x[k * spacing], b = x[(k + span) * spacing];
            x[k * spacing] = a + b;
            x[(k + span) * spacing] = a - b;
        }
    }
}

/* The stirrer waits for the first sound, so the silence before that, and any move of the knobs
 * during it, leave no trace. */
INLINE void room_stir(room *r) {
    for (int n = 0; !r->has_sounded && n < STRIDE; n++)
        r->has_sounded = r->in[0][n] != 0 || r->in[1][n] != 0;
    if (r->has_sounded) stirrer_move_on(&r->stirring);
}

/* Turn a stride of `in` into one of `out`. */
static void room_run(room *r, float *restrict store, const delays *plan, const losses *loss,
                     const pre_delay *wait) {
    room_stir(r);
    const stirrer *stirring = &r->stirring;
    for (int side = 0; side < SIDES; side++) room_enter(r, side, store, plan, loss, wait);

    /* The signs of the sums are like no row of the matrix, so no loop repeats the output. */
    static const float sign[LOOPS / 4] = {1, 1, 1, -1, 1, -1, -1, -1};
    octet x[LOOPS], middle = {0}, difference = {0};
    for (int four = 0; four < LOOPS; four += 4) {
        octet y[4];
        UNROLL for (int j = 0; j < 4; j++) {
            const int k = four + j;
            const line *diffused = &r->entrance[j % SIDES].diffused;
            y[j] =
                loss->feed_gain[k].now * line_read(diffused, store, plan->feed[k] + STRIDE) +
                loss->loop_gain[k].now * line_read_lowpassed(&r->loop[k], store, plan->loop[k],
                                                             loss->loop_pole[k].now, &r->damped[k]);
        }
        middle += sign[four / 4] * (y[0] + y[3]);
        difference += sign[four / 4] * (y[1] - y[2]);
        stir(stirring, &y[0], &y[1]);
        stir(stirring, &y[2], &y[3]);
        hadamard(y, 4, 1);
        UNROLL for (int j = 0; j < 4; j++) x[four + j] = y[j];
    }
    r->out[0] = middle + difference;
    r->out[1] = middle - difference;

    UNROLL for (int j = 0; j < 4; j++) hadamard(x + j, LOOPS / 4, 4);
    for (int k = 0; k < LOOPS; k++) line_write(&r->loop[k], store, x[k]);
}

#endif
