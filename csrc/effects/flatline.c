/* Hollis Flatline optical compressor, as in tests/spice/netlists/flatline.cir. A sample is a volt.
 *
 * The audio path runs on every sample. The sidechain is a thousand times slower than that, so it
 * takes up to four samples at a time, one in each lane, and the audio path runs ahead of it on a
 * prediction of the LDR. */
#include "../dsp/gain_meter.h"
#include "../dsp/glide.h"
#include "../wdf/diode.h"
#include "../wdf/network.h"
#include "effect.h"

enum { FLATLINE_SUSTAIN = FIRST_OWN_CONTROL, FLATLINE_ATTACK_UF };

#define FLATLINE_DARK_SIEMENS (1 / 220e3 + 1e-7) /* R3, and the LDR with no light */
#define FLATLINE_SIDECHAIN_MIN_RATE_HZ 22050

/* From the op-amps' outputs through the bridge, C3 and the LED to the LDR. */
typedef struct {
    lanes o1_v;     /* the loudest channel's last samples */
    lanes position; /* where each of those lies in the step, from 0 to 1 */
    lanes weight;   /* its share of the step; 0 for a lane that is not used */
    diode_root bridge, led;
    double step_s, c3_ohms;
    double c3_v, c3_rise_v, led_a;
    double target_ms, ldr_ms; /* millisiemens */
} flatline_sidechain;

typedef struct {
    flatline_sidechain sidechain;
    wdf_network c1_r1, c2_volume;
    lanes c1[MAX_GROUPS], c2[MAX_GROUPS];
    gain_meter meter[MAX_GROUPS];
    ramp ground_leg_siemens; /* R2 and the sustain pot */
    ramp ldr_siemens;
    int samples_per_step, sample_in_step, steps_per_hop, step_in_hop;
    double relative_gain;
} flatline;

/* [audio thread] An op-amp on a 9 V battery, which swings 3 V each way. */
INLINE lanes op_amp_clip(lanes ideal_v) {
    lanes x = ideal_v * (1.0 / 3);
    x *= x;
    x *= x;
    return ideal_v * lanes_pow(1 + x * x, -0.125);
}

/* Eichas and Zoelzer 2016, eq. 4. */
INLINE lanes flatline_gain_with(lanes ground_leg_siemens, lanes ldr_siemens) {
    return 1 + ground_leg_siemens / (FLATLINE_DARK_SIEMENS + ldr_siemens);
}

/* The conductance that a steady LED current leads to in a VTL5C2. */
INLINE double ldr_target_ms(double led_a) {
    lanes light = lanes_max(lanes_of((led_a - 70e-6) * (1 / 9.93e-3)), lanes_of(1e-13));
    return 1.25 * lanes_pow(light, 0.9)[0];
}

/* How far the LDR moves in one step: fast into the light, slowly into the dark. */
INLINE double ldr_change_ms(double ldr_ms, double target_ms, double step_s) {
    double rate = step_s * (target_ms > ldr_ms ? 400 : 7.47 + 230 * ldr_ms);
    return (target_ms - ldr_ms) * (rate / (1 + rate / 2));
}

/* [audio thread] Returns the LDR's conductance as predicted for the end of the next step. */
INLINE double flatline_sidechain_step(flatline_sidechain *s) {
    const lanes drive_v = s->o1_v + op_amp_clip(4.7 * s->o1_v);
    const lanes c3_v = s->c3_v + s->c3_rise_v * s->position;
    const double bridge_a = lanes_sum(s->weight * diode_current(&s->bridge, drive_v - c3_v))[0];

    const double c3_wave_v = s->c3_v + s->c3_ohms * (2 * bridge_a - s->led_a);
    s->led_a = diode_current(&s->led, lanes_of(c3_wave_v))[0];
    s->c3_rise_v = (c3_wave_v - s->c3_v) - s->c3_ohms * s->led_a;
    s->c3_v += s->c3_rise_v;

    const double target_ms = ldr_target_ms(s->led_a);
    s->ldr_ms += ldr_change_ms(s->ldr_ms, (s->target_ms + target_ms) / 2, s->step_s);
    s->target_ms = target_ms;
    return 1e-3 * (s->ldr_ms + ldr_change_ms(s->ldr_ms, target_ms, s->step_s));
}

static void coupling_network(wdf_network *network, double farads, double ohms, double rate_hz) {
    wdf_tree tree;
    wdf_begin(&tree, rate_hz, WDF_VOLTAGE_SOURCE);
    wdf_port load = wdf_probe(&tree, wdf_resistor(&tree, ohms));
    wdf_series(&tree, wdf_capacitor(&tree, farads), load);
    wdf_flatten(network, &tree);
}

static void flatline_start(void *state, const effect_setup *setup) {
    flatline *pedal = state;
    flatline_sidechain *sidechain = &pedal->sidechain;
    coupling_network(&pedal->c1_r1, 10e-9, 1e6, setup->rate_hz);
    coupling_network(&pedal->c2_volume, 1e-6, 10e3, setup->rate_hz);

    const int samples = (int)fmin(fmax(setup->rate_hz / FLATLINE_SIDECHAIN_MIN_RATE_HZ, 1), LANES);
    pedal->samples_per_step = samples;
    sidechain->step_s = samples / setup->rate_hz;
    pedal->steps_per_hop = (int)(GAIN_METER_HOP_S / sidechain->step_s);
    for (int k = 0; k < samples; k++) {
        sidechain->position[k] = (k + 0.5) / samples;
        sidechain->weight[k] = 1.0 / samples;
    }
    /* R7 and the two germanium diodes that conduct at a time, which act as one with n doubled. */
    sidechain->bridge = diode_behind(330, 1e-6, 2 * 1.5);
    sidechain->c3_v = 1.4; /* where it stands between notes */
    pedal->relative_gain = 1;
}

static void flatline_tune(void *state, const double control[], int ramp_samples) {
    flatline *pedal = state;
    flatline_sidechain *sidechain = &pedal->sidechain;
    const double sustain_ohms = 100e3 * (1 - control[FLATLINE_SUSTAIN] / 10);
    ramp_to(&pedal->ground_leg_siemens, 1 / (10e3 + sustain_ohms), ramp_samples);
    sidechain->c3_ohms = sidechain->step_s / (2e-6 * control[FLATLINE_ATTACK_UF]);
    sidechain->led = diode_behind(2 + sidechain->c3_ohms, 1e-17, 2);
}

static void flatline_read_meter(flatline *pedal, int groups) {
    const lanes leg_siemens = pedal->ground_leg_siemens.value;
    const lanes gain = flatline_gain_with(leg_siemens, pedal->ldr_siemens.value) /
                       flatline_gain_with(leg_siemens, lanes_of(0));
    const double pilot_energy = 2.5e-7 * pedal->steps_per_hop * pedal->samples_per_step;
    gain_meter_sums window[MAX_GROUPS];
    for (int g = 0; g < groups; g++) {
        window[g] = gain_meter_close(&pedal->meter[g], gain, pilot_energy);
    }
    pedal->relative_gain = gain_meter_pooled(window, groups);
}

static void flatline_process(void *state, const effect_audio *audio) {
    flatline *pedal = state;
    for (int n = 0; n < audio->samples; n++) {
        const lanes leg_siemens = ramp_next(&pedal->ground_leg_siemens);
        const lanes ldr_siemens = ramp_next(&pedal->ldr_siemens) - 0.5 * pedal->ldr_siemens.step;
        const lanes gain = flatline_gain_with(leg_siemens, ldr_siemens);
        const lanes dark_gain = 1 + leg_siemens * (1 / FLATLINE_DARK_SIEMENS);
        lanes loudest_v = lanes_of(0);
        for (int g = 0; g < audio->groups; g++) {
            const lanes in_v = wdf_step(&pedal->c1_r1, 1, &pedal->c1[g], audio->group[g][n]);
            const lanes o1_v = op_amp_clip(gain * in_v);
            audio->group[g][n] = wdf_step(&pedal->c2_volume, 1, &pedal->c2[g], o1_v);
            gain_meter_add(&pedal->meter[g].open, o1_v, dark_gain * in_v);
            loudest_v = lanes_max(lanes_abs(o1_v), loudest_v);
        }
        pedal->sidechain.o1_v[pedal->sample_in_step] = lanes_largest(loudest_v)[0];

        if (++pedal->sample_in_step < pedal->samples_per_step) continue;
        pedal->sample_in_step = 0;
        const double predicted_siemens = flatline_sidechain_step(&pedal->sidechain);
        ramp_to(&pedal->ldr_siemens, predicted_siemens, pedal->samples_per_step);

        if (++pedal->step_in_hop < pedal->steps_per_hop) continue;
        pedal->step_in_hop = 0;
        flatline_read_meter(pedal, audio->groups);
    }
}

static effect_gain flatline_gain(const void *state) {
    const flatline *pedal = state;
    return (effect_gain){
        .at_rest = flatline_gain_with(pedal->ground_leg_siemens.value, lanes_of(0))[0],
        .relative = pedal->relative_gain,
    };
}

static const effect_kind FLATLINE = {
    .name = "flatline",
    .controls =
        {
            [FLATLINE_SUSTAIN] = {"sustain", KNOB},
            [FLATLINE_ATTACK_UF] = {"attack_uf", KNOB},
        },
    .state_bytes = sizeof(flatline),
    .start = flatline_start,
    .tune = flatline_tune,
    .process = flatline_process,
    .gain = flatline_gain,
};
