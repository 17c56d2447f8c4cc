/* In a long decay the modes are narrow enough to stand apart. Slowly rotating the loops into each
 * other smears them. Unlike moving the delays, it loses no energy, so the decay time holds. */
#ifndef AFX_REVERB_STIRRER_H
#define AFX_REVERB_STIRRER_H

#include "dsp/fastmath.h"
#include "line.h"

#define STILL_UNTIL_S 2.0 /* of decay; the modes overlap well until then */
#define FASTEST_FROM_S 4.0
#define FASTEST_STIR_HZ 0.25

typedef struct {
    octet cosine, sine; /* for each sample of this stride */
    double x, y;        /* the same, at its end */
    double step;        /* in radians a stride */
} stirrer;

static void stirrer_aim(stirrer *s, double rate_hz, double decay_s) {
    const double share = (decay_s - STILL_UNTIL_S) / (FASTEST_FROM_S - STILL_UNTIL_S);
    s->step = 2 * PI * FASTEST_STIR_HZ * fmin(fmax(share, 0), 1) * STRIDE / rate_hz;
}

/* Each of x and y follows the other's newest value, so they stay on their circle for ever. */
INLINE void stirrer_move_on(stirrer *s) {
    const octet turned = (float)s->step * THROUGH_STRIDE;
    s->cosine = (float)s->x - (float)s->y * turned;
    s->sine = (float)s->y + (float)s->x * turned;
    s->x -= s->step / 2 * s->y;
    s->y += s->step * s->x;
    s->x -= s->step / 2 * s->y;
}

INLINE void stir(const stirrer *s, octet *a, octet *b) {
    const octet first = *a;
    *a = s->cosine * first - s->sine * *b;
    *b = s->sine * first + s->cosine * *b;
}

#endif
