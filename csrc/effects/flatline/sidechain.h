/* The Flatline's sidechain: from the op-amps' outputs through the bridge, C3 and the LED to the
 * LDR. It moves in steps of up to eight samples. */
#ifndef AFX_FLATLINE_SIDECHAIN_H
#define AFX_FLATLINE_SIDECHAIN_H

#include "effects/parts/op_amp.h"
#include "wdf/diode.h"

typedef struct {
    union {
        octet all;
        float each[8];
    } o1_v;         /* the loudest channel's samples in this step */
    octet position; /* where each of those lies in the step, from 0 to 1 */
    octet weight;   /* its share of the step; 0 for a place that is not used */
    diode_root bridge, led;
    int samples; /* in a step */
    double rate_hz, step_s, c3_uf, c3_ohms;
    double c3_v, c3_rise_v, led_a;
    double target_ms, ldr_ms; /* millisiemens */
} flatline_sidechain;

static void flatline_sidechain_start(flatline_sidechain *s, double rate_hz) {
    s->rate_hz = rate_hz;
    /* R7 and the two germanium diodes that conduct at a time, which act as one with n doubled. */
    s->bridge = diode_behind(330, 1e-6, 2 * 1.5);
    s->c3_v = 1.4; /* where it stands between notes */
}

/* [audio thread] Call only between steps. A small C3 moves faster, so it takes shorter ones. */
static void flatline_sidechain_plan(flatline_sidechain *s, double c3_uf) {
    const double steps_hz = c3_uf < 47 ? 22050 : 11025;
    s->samples = (int)fmin(fmax(s->rate_hz / steps_hz, 1), 8);
    s->step_s = s->samples / s->rate_hz;
    const octet place = {0.5f, 1.5f, 2.5f, 3.5f, 4.5f, 5.5f, 6.5f, 7.5f};
    s->position = place / (float)s->samples;
    s->weight =
        octet_where(octet_above(octet_of(1), s->position), octet_of(1.0f / (float)s->samples));
    s->c3_uf = c3_uf;
    s->c3_ohms = s->step_s / (2e-6 * c3_uf);
    s->led = diode_behind(2 + s->c3_ohms, 1e-17, 2);
}

/* The conductance that a steady LED current leads to in a VTL5C2. */
INLINE double ldr_target_ms(double led_a) {
    const octet light = octet_of((float)((led_a - 70e-6) * (1 / 9.93e-3)));
    return 1.25f * octet_exp2(0.9f * octet_log2(octet_max(light, octet_of(1e-13f))))[0];
}

/* How far the LDR moves in one step: fast into the light, slowly into the dark. */
INLINE double ldr_change_ms(double ldr_ms, double target_ms, double step_s) {
    double rate = step_s * (target_ms > ldr_ms ? 400 : 7.47 + 230 * ldr_ms);
    return (target_ms - ldr_ms) * (rate / (1 + rate / 2));
}

/* [audio thread] Returns the LDR's conductance as predicted for the end of the next step. */
INLINE double flatline_sidechain_step(flatline_sidechain *s, double next_c3_uf) {
    const octet drive_v = s->o1_v.all + 4.7f * s->o1_v.all * op_amp_gain(4.7f * s->o1_v.all);
    const octet c3_v = (float)s->c3_v + (float)s->c3_rise_v * s->position;
    const octet charge_a = s->weight * diode_current(&s->bridge, drive_v - c3_v);
    const double bridge_a = lanes_sum(octet_first(charge_a) + octet_second(charge_a))[0];

    const double c3_wave_v = s->c3_v + s->c3_ohms * (2 * bridge_a - s->led_a);
    s->led_a = diode_current(&s->led, octet_of((float)c3_wave_v))[0];
    s->c3_rise_v = (c3_wave_v - s->c3_v) - s->c3_ohms * s->led_a;
    s->c3_v += s->c3_rise_v;

    const double target_ms = ldr_target_ms(s->led_a);
    s->ldr_ms += ldr_change_ms(s->ldr_ms, (s->target_ms + target_ms) / 2, s->step_s);
    const double next_target_ms = target_ms + 0.5 * (target_ms - s->target_ms);
    if (UNLIKELY(next_c3_uf != s->c3_uf)) flatline_sidechain_plan(s, next_c3_uf);
    s->target_ms = target_ms;
    return 1e-3 * (s->ldr_ms +
                   ldr_change_ms(s->ldr_ms, next_target_ms > 0 ? next_target_ms : 0, s->step_s));
}

#endif
