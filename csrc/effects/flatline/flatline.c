/* Hollis Flatline optical compressor, as in tests/spice/netlists/flatline.cir. A sample is a volt.
 *
 * The audio path runs on every sample. The sidechain is a thousand times slower than that, so it
 * takes up to eight samples at a time, side by side, and the audio path runs ahead of it on a
 * prediction of the LDR. */
#include "dsp/countdown.h"
#include "dsp/gain_meter.h"
#include "dsp/glide.h"
#include "effects/effect.h"
#include "sidechain.h"
#include "wdf/network.h"

enum { FLATLINE_SUSTAIN = FIRST_OWN_CONTROL, FLATLINE_ATTACK_UF };

#define FLATLINE_DARK_SIEMENS (1 / 220e3 + 1e-7) /* R3, and the LDR with no light */

typedef struct {
    flatline_sidechain sidechain;
    wdf_network c1_r1, c2_volume;
    lanes c1[MAX_GROUPS], c2[MAX_GROUPS];
    gain_meter meter[MAX_GROUPS];
    ramp ground_leg_siemens; /* R2 and the sustain pot */
    ramp ldr_siemens;
    int sample_in_step;
    countdown hop;
    double c3_uf, relative_gain;
} flatline;

/* Eichas and Zoelzer 2016, eq. 4. */
INLINE lanes flatline_gain_with(lanes ground_leg_siemens, lanes ldr_siemens) {
    return 1 + ground_leg_siemens / (FLATLINE_DARK_SIEMENS + ldr_siemens);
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
    coupling_network(&pedal->c1_r1, 10e-9, 1e6, setup->rate_hz);
    coupling_network(&pedal->c2_volume, 1e-6, 10e3, setup->rate_hz);
    flatline_sidechain_start(&pedal->sidechain, setup->rate_hz);
    pedal->hop = countdown_of(GAIN_METER_HOP_S * setup->rate_hz);
    pedal->relative_gain = 1;
}

static void flatline_tune(void *state, const effect_setup *setup, const double control[],
                          int ramp_samples) {
    (void)setup;
    flatline *pedal = state;
    const double sustain_ohms = 100e3 * (1 - control[FLATLINE_SUSTAIN] / 10);
    ramp_to(&pedal->ground_leg_siemens, 1 / (10e3 + sustain_ohms), ramp_samples);
    pedal->c3_uf = control[FLATLINE_ATTACK_UF];
    if (pedal->sidechain.samples == 0) flatline_sidechain_plan(&pedal->sidechain, pedal->c3_uf);
}

static void flatline_read_meter(flatline *pedal, int groups) {
    const lanes leg_siemens = pedal->ground_leg_siemens.value;
    const lanes gain = flatline_gain_with(leg_siemens, pedal->ldr_siemens.value) /
                       flatline_gain_with(leg_siemens, lanes_of(0));
    const double pilot_energy = 2.5e-7 * pedal->hop.period;
    gain_meter_sums window[MAX_GROUPS];
    for (int g = 0; g < groups; g++) {
        window[g] = gain_meter_close(&pedal->meter[g], gain, pilot_energy);
    }
    pedal->relative_gain = gain_meter_pooled(window, groups);
}

/* The audio path, for samples within one step. Call with the count of groups as a constant. */
INLINE void flatline_amplify(flatline *restrict pedal, const effect_audio *audio, int first,
                             int count, int groups) {
    ramp leg = pedal->ground_leg_siemens, ldr = pedal->ldr_siemens;
    float *loudest = pedal->sidechain.o1_v.each + pedal->sample_in_step;
    for (int n = first; n < first + count; n++) {
        const lanes leg_siemens = ramp_next(&leg);
        const lanes gain = flatline_gain_with(leg_siemens, ramp_next(&ldr) - 0.5 * ldr.step);
        const lanes dark_gain = 1 + leg_siemens * (1 / FLATLINE_DARK_SIEMENS);
        lanes loudest_v = lanes_of(0);
        UNROLL for (int g = 0; g < groups; g++) {
            lanes *sample = &audio->group[g][n];
            const lanes in_v = wdf_step(&pedal->c1_r1, 1, &pedal->c1[g], *sample);
            const lanes o1_v = op_amp_clip(gain * in_v);
            *sample = wdf_step(&pedal->c2_volume, 1, &pedal->c2[g], o1_v);
            gain_meter_add(&pedal->meter[g].open, o1_v, dark_gain * in_v);
            loudest_v = g ? lanes_max(lanes_abs(o1_v), loudest_v) : lanes_abs(o1_v);
        }
        *loudest++ = (float)lanes_largest(loudest_v)[0];
    }
    pedal->ground_leg_siemens = leg;
    pedal->ldr_siemens = ldr;
}

static void flatline_process(void *state, const effect_audio *audio) {
    flatline *pedal = state;
    for (int first = 0, count; first < audio->samples; first += count) {
        count = pedal->sidechain.samples - pedal->sample_in_step;
        if (count > audio->samples - first) count = audio->samples - first;
        audio->groups == 1 ? flatline_amplify(pedal, audio, first, count, 1)
                           : flatline_amplify(pedal, audio, first, count, MAX_GROUPS);
        if ((pedal->sample_in_step += count) < pedal->sidechain.samples) break;

        pedal->sample_in_step = 0;
        const bool hop_ends = countdown_ends_within(&pedal->hop, pedal->sidechain.samples);
        const double predicted_siemens = flatline_sidechain_step(&pedal->sidechain, pedal->c3_uf);
        ramp_to(&pedal->ldr_siemens, predicted_siemens, pedal->sidechain.samples);
        if (hop_ends) flatline_read_meter(pedal, audio->groups);
    }
}

static effect_gain flatline_gain(const void *state) {
    const flatline *pedal = state;
    return (effect_gain){
        .at_rest = flatline_gain_with(pedal->ground_leg_siemens.value, lanes_of(0))[0],
        .relative = pedal->relative_gain,
    };
}

const effect_kind TARGETED(flatline) = {
    .name = "flatline",
    .controls =
        {
            [FLATLINE_SUSTAIN] = {"sustain", KNOB},
            [FLATLINE_ATTACK_UF] = {"attack_uf", KNOB},
        },
    .state_bytes = sizeof(flatline),
    .recall_s = 0.25,
    .start = flatline_start,
    .tune = flatline_tune,
    .process = flatline_process,
    .gain = flatline_gain,
};
