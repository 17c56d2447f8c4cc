/* The reverb's delays, and the losses that give them a decay time.
 *
 * Every delay loses the same number of decibels for each second of its length (Jot and Chaigne,
 * 1991). So all modes near a frequency die together, and none is left ringing. */
#ifndef AFX_REVERB_TUNING_H
#define AFX_REVERB_TUNING_H

#include "dsp/fastmath.h"
#include "line.h"

enum { SIDES = 2, DIFFUSERS = 4, LOOPS = 32 };

#define SHORTEST_LOOP_S 0.03
#define LONGEST_LOOP_S 0.13
#define DIFFUSION 0.6f
#define TRUE_DECAY_HZ 1500 /* where damping leaves the decay time as it is set */
#define SCATTER_SEED 1

/* In samples. */
typedef struct {
    int diffuser[SIDES][DIFFUSERS], feed[LOOPS], loop[LOOPS];
} delays;

typedef struct {
    slide tone_pole, diffuser_gain[SIDES][DIFFUSERS];
    slide feed_gain[LOOPS], loop_gain[LOOPS], loop_pole[LOOPS];
} losses;

/* From 0 to 1, and the same in every run. */
static double scatter(uint32_t *seed) {
    *seed = *seed * 1664525 + 1013904223;
    return *seed * 0x1p-32;
}

static int whole_samples(double time_s, double rate_hz) {
    return (int)fmax(round(time_s * rate_hz), STRIDE);
}

/* The feeds thin out just as the loops begin to return, so the echoes' power is level from the
 * start. A short decay is then as straight as a long one. */
static delays delays_at(double rate_hz) {
    static const double diffuser_ms[SIDES][DIFFUSERS] = {{1.37, 2.63, 4.13, 6.61},
                                                         {1.63, 2.39, 4.49, 6.11}};
    delays plan;
    for (int side = 0; side < SIDES; side++)
        for (int k = 0; k < DIFFUSERS; k++)
            plan.diffuser[side][k] = whole_samples(diffuser_ms[side][k] / 1000, rate_hz);

    uint32_t seed = SCATTER_SEED;
    double loop_s[LOOPS], mean_s = 0, feed_s = 0;
    for (int k = 0; k < LOOPS; k++) {
        const double place = (k + scatter(&seed)) / LOOPS;
        loop_s[k] = SHORTEST_LOOP_S * pow(LONGEST_LOOP_S / SHORTEST_LOOP_S, place);
        plan.loop[k] = whole_samples(loop_s[k], rate_hz);
        mean_s += loop_s[k] / LOOPS;
    }
    for (int k = 0, returned = 0; k < LOOPS; k++) {
        while (returned < LOOPS - 1 && loop_s[returned] < feed_s) returned++;
        const double gap_s = mean_s / (LOOPS - returned);
        const double time_s = feed_s + (k < SIDES ? 0.1 : 1) * gap_s * scatter(&seed);
        plan.feed[13 * k % LOOPS] = (int)round(time_s * rate_hz);
        feed_s += gap_s;
    }
    return plan;
}

/* One over the frequency that dies twice as fast as the bass: 2.5 kHz at 10, and none at 0. */
static double damping_period_s(double damping) { return pow(damping / 10, 1.6) / 2500; }

/* The longest that any frequency takes to fall by 60 dB. */
static double bass_decay_s(double decay_s, double damping) {
    return decay_s * (1 + pow(TRUE_DECAY_HZ * damping_period_s(damping), 2));
}

/* Of the one-pole lowpass whose power falls as 1 / (1 + q w^2), for w in radians a sample. */
static double lowpass_pole(double q) { return 2 * q / (1 + 2 * q + sqrt(1 + 4 * q)); }

/* The energy of a diffuser's impulse response, when its delay has this gain. */
static double diffuser_energy(double gain) {
    const double direct = DIFFUSION * DIFFUSION, kept = gain * gain;
    return direct + (1 - direct) * (1 - direct) * kept / (1 - direct * kept);
}

static void losses_aim(losses *loss, const delays *plan, double rate_hz, double decay_s,
                       double damping) {
    const double nepers = log(1000) / (bass_decay_s(decay_s, damping) * rate_hz); /* a sample */
    const double damping_q = pow(damping_period_s(damping) * rate_hz / (2 * PI), 2);
    /* Little is let in of the treble that dies early, so the whole keeps the decay time too. */
    loss->tone_pole.target = lowpass_pole(3 * damping_q);

    double diffused = 1, mean_loop = 0;
    for (int side = 0; side < SIDES; side++) {
        for (int k = 0; k < DIFFUSERS; k++) {
            const double gain = exp(-nepers * plan->diffuser[side][k]);
            loss->diffuser_gain[side][k].target = gain;
            diffused *= sqrt(diffuser_energy(gain));
        }
    }
    for (int k = 0; k < LOOPS; k++) {
        loss->loop_gain[k].target = exp(-nepers * plan->loop[k]) / sqrt(LOOPS);
        loss->loop_pole[k].target = lowpass_pole(2 * nepers * plan->loop[k] * damping_q);
        mean_loop += (double)plan->loop[k] / LOOPS;
    }
    /* The response has unit energy at any decay. That is set on the way in, so that shortening
     * the decay does not swell what already rings. */
    const double level = sqrt(2 * nepers * mean_loop / (LOOPS * diffused));
    for (int k = 0; k < LOOPS; k++) {
        const int sign = __builtin_parity(k & k >> 1) ? -1 : 1;
        loss->feed_gain[k].target = sign * level * exp(-nepers * plan->feed[k]);
    }
}

static void losses_slide(losses *loss, int strides_left) {
    slide_on(&loss->tone_pole, strides_left);
    for (int side = 0; side < SIDES; side++)
        for (int k = 0; k < DIFFUSERS; k++) slide_on(&loss->diffuser_gain[side][k], strides_left);
    for (int k = 0; k < LOOPS; k++) {
        slide_on(&loss->feed_gain[k], strides_left);
        slide_on(&loss->loop_gain[k], strides_left);
        slide_on(&loss->loop_pole[k], strides_left);
    }
}

#endif
