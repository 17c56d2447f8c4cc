/* Pultec EQP-1A: the passive network of tests/spice/netlists/pultec.cir, and its make-up stage. */
#include "amplifier.h"
#include "dsp/glide.h"
#include "effects/effect.h"
#include "wdf/stride.h"

enum {
    PULTEC_LOW_FREQ_HZ = FIRST_OWN_CONTROL,
    PULTEC_LOW_BOOST,
    PULTEC_LOW_CUT,
    PULTEC_HIGH_FREQ_HZ,
    PULTEC_HIGH_BOOST,
    PULTEC_BANDWIDTH,
    PULTEC_HIGH_CUT_FREQ_HZ,
    PULTEC_HIGH_CUT,
    PULTEC_AMPLIFIER,
    PULTEC_DRIVE_DB,
};

enum { PULTEC_STATES = WDF_MAX_STATES };

#define PULTEC_MAKE_UP 15.4882
#define PULTEC_RESONATOR_OHMS 3464.1016 /* sqrt(L1 / C1) in every position */
#define PULTEC_POT_END_OHMS 1e-3

typedef struct {
    wdf_network network, network_step;
    wdf_stride stride, stride_change; /* in the network's place, if the oversampling allows */
    ramp progress;                    /* through that change, from 0 to 1 */
    lanes state[MAX_GROUPS][PULTEC_STATES];
    make_up_parts make_up;
    make_up_state pair[MAX_PAIRS];
    ramp drive, undrive;
    int pairs;
    bool strides, ramping, has_tubes, odd_sample;
} pultec;

/* The bilinear transform plays a frequency as the analogue circuit would play this multiple of
 * it. Near and above Nyquist nothing can be matched, so the correction stops growing. */
static double warp(double freq_hz, double rate_hz) {
    double angle = PI * fmin(freq_hz / rate_hz, 0.45);
    return tan(angle) / angle;
}

/* L1 and C1, changed so that after warping their reactance is right at resonance and at one
 * frequency above it. That frequency was chosen for the least worst error to 20 kHz. */
static wdf_port pultec_resonator(wdf_tree *tree, double centre_hz, double rate_hz) {
    const double match_hz = 10e3 + centre_hz / 2;
    const double warped_centre_hz = centre_hz * warp(centre_hz, rate_hz);
    const double detuning = match_hz / centre_hz;
    const double warped_detuning = match_hz * warp(match_hz, rate_hz) / warped_centre_hz;
    const double ohms =
        PULTEC_RESONATOR_OHMS * (detuning - 1 / detuning) / (warped_detuning - 1 / warped_detuning);
    wdf_port c1 = wdf_capacitor(tree, 1 / (2 * PI * warped_centre_hz * ohms));
    wdf_port l1 = wdf_inductor(tree, ohms / (2 * PI * warped_centre_hz));
    return wdf_series(tree, c1, l1);
}

static wdf_port pultec_pot(wdf_tree *tree, double full_ohms, double fraction) {
    return wdf_resistor(tree, full_ohms * fraction + PULTEC_POT_END_OHMS);
}

static double audio_taper(double knob) { return pow(fmax(knob, 0) / 10, 10.0 / 3); }

/* The output is across R3 and the low boost together, so each has a probe. */
static void pultec_tree(wdf_tree *t, const double control[], double rate_hz) {
    const double low_hz = control[PULTEC_LOW_FREQ_HZ], cut_hz = control[PULTEC_HIGH_CUT_FREQ_HZ];
    const double clow = low_hz == 20   ? 2.2e-6
                        : low_hz == 30 ? 1.1e-6
                        : low_hz == 60 ? 560e-9
                                       : 330e-9;
    const double ccut = cut_hz == 5000 ? 270e-9 : cut_hz == 10000 ? 135e-9 : 68e-9;
    const double hb = control[PULTEC_HIGH_BOOST] / 10, hc = control[PULTEC_HIGH_CUT] / 10;
    wdf_begin(t, rate_hz, WDF_VOLTAGE_SOURCE);

    wdf_port rbw = wdf_resistor(t, 3.9e3 * control[PULTEC_BANDWIDTH] / 10 + 390);
    wdf_port resonator =
        wdf_series(t, pultec_resonator(t, control[PULTEC_HIGH_FREQ_HZ], rate_hz), rbw);
    wdf_port rhb1 = pultec_pot(t, 12e3, 1 - hb), rhb2 = pultec_pot(t, 12e3, hb);
    wdf_port high_boost = wdf_series(t, rhb1, wdf_parallel(t, rhb2, resonator));

    wdf_port chc = wdf_capacitor(t, ccut / warp(13.5e3, rate_hz)), r1 = wdf_resistor(t, 91);
    wdf_port rhc1 = pultec_pot(t, 1e3, 1 - hc), rhc2 = pultec_pot(t, 1e3, hc);
    wdf_port high_cut = wdf_series(t, rhc1, wdf_parallel(t, rhc2, wdf_series(t, chc, r1)));

    wdf_port rlc = pultec_pot(t, 110e3, audio_taper(control[PULTEC_LOW_CUT]));
    wdf_port low_cut = wdf_parallel(t, rlc, wdf_capacitor(t, clow / 30 / warp(2.4e3, rate_hz)));
    wdf_port r2 = wdf_resistor(t, 1e3), r3 = wdf_probe(t, wdf_resistor(t, 10e3));
    wdf_port divider = wdf_series(t, low_cut, wdf_series(t, r2, r3));

    wdf_port rlb = pultec_pot(t, 8.2e3, audio_taper(control[PULTEC_LOW_BOOST]));
    wdf_port low_boost = wdf_probe(t, wdf_parallel(t, rlb, wdf_capacitor(t, clow)));

    wdf_series(t, high_boost, wdf_series(t, wdf_parallel(t, high_cut, divider), low_boost));
}

static void pultec_start(void *state, const effect_setup *setup) {
    pultec *eq = state;
    eq->strides = setup->oversample >= WDF_STRIDE;
    eq->pairs = (setup->channels + 1) / 2;
    make_up_build(&eq->make_up, setup->rate_hz);
}

static void pultec_tune_tubes(pultec *eq, const double control[], int ramp_samples) {
    const bool had_tubes = eq->has_tubes;
    eq->has_tubes = control[PULTEC_AMPLIFIER] != 0;
    for (int p = 0; p < eq->pairs && !had_tubes && eq->has_tubes; p++) {
        eq->pair[p] = (make_up_state){.last = eq->make_up.rest};
    }
    if (!had_tubes) eq->odd_sample = false;
    const double drive = FULL_SCALE_V * from_db(control[PULTEC_DRIVE_DB]);
    ramp_to(&eq->drive, drive / (2 * eq->make_up.rest_gain), ramp_samples);
    ramp_to(&eq->undrive, 1 / drive, ramp_samples);
}

static void pultec_tune(void *state, const effect_setup *setup, const double control[],
                        int ramp_samples) {
    pultec *eq = state;
    pultec_tune_tubes(eq, control, ramp_samples);
    const bool was_ramping = eq->ramping;
    eq->ramping = ramp_samples > 0;
    wdf_network *target = eq->ramping ? &eq->network_step : &eq->network;
    wdf_tree tree;
    pultec_tree(&tree, control, setup->rate_hz);
    wdf_flatten(target, &tree);
    const lanes make_up = lanes_of(PULTEC_MAKE_UP);
    wdf_blend_row(&target->probe[0], PULTEC_STATES, make_up, &target->probe[1], make_up);

    if (eq->strides && !eq->ramping) {
        wdf_make_stride(&eq->stride, target);
    } else if (eq->strides) {
        if (was_ramping) wdf_blend_stride(&eq->stride, 1, &eq->stride_change, 1);
        wdf_make_stride(&eq->stride_change, target);
        wdf_blend_stride(&eq->stride_change, 1, &eq->stride, -1);
        eq->progress.value = lanes_of(0);
        ramp_to(&eq->progress, 1, ramp_samples / WDF_STRIDE);
    } else if (eq->ramping) {
        const lanes share = lanes_of(1.0 / ramp_samples);
        wdf_blend(&eq->network_step, PULTEC_STATES, share, &eq->network, -share);
    }
}

static void pultec_equalise_in_steps(pultec *restrict eq, const effect_audio *audio) {
    for (int n = 0; n < audio->samples; n++) {
        if (eq->ramping) {
            wdf_blend(&eq->network, PULTEC_STATES, lanes_of(1), &eq->network_step, lanes_of(1));
        }
        for (int g = 0; g < audio->groups; g++) {
            lanes *sample = &audio->group[g][n];
            *sample = wdf_step(&eq->network, PULTEC_STATES, eq->state[g], *sample);
        }
    }
}

static void pultec_equalise_in_strides(pultec *restrict eq, const effect_audio *audio) {
    ramp progress = eq->progress;
    for (int g = 0; g < audio->groups; g++) {
        lanes *sample = audio->group[g], *end = sample + audio->samples, state[PULTEC_STATES];
        UNROLL for (int k = 0; k < PULTEC_STATES; k++) state[k] = eq->state[g][k];
        for (progress = eq->progress; eq->ramping && sample < end; sample += WDF_STRIDE) {
            wdf_take_stride(&eq->stride, ramp_next(&progress)[0], &eq->stride_change, state,
                            sample);
        }
        for (; sample < end; sample += WDF_STRIDE)
            wdf_take_stride(&eq->stride, 0, NULL, state, sample);
        UNROLL for (int k = 0; k < PULTEC_STATES; k++) eq->state[g][k] = state[k];
    }
    eq->progress = progress;
}

/* Deep in overload the voltages keep no course, so the last tangent is as good a guess. */
INLINE void pultec_look_ahead(pultec *restrict eq, int pairs) {
    make_up_state *calm[MAX_PAIRS];
    int count = 0;
    EACH_PAIR(p) if (!newton_in_debt(eq->pair[p].budget)) calm[count++] = &eq->pair[p];
    pairs = count;
    koren_e1 e1[MAX_PAIRS];
    EACH_PAIR(p) e1[p] = make_up_aim(&calm[p]->tangent, make_up_guess(calm[p]));
    EACH_PAIR(p) make_up_linearise(&eq->make_up, &calm[p]->tangent, e1[p]);
    EACH_PAIR(p) make_up_invert(&eq->make_up, &calm[p]->tangent);
}

INLINE void pultec_amplify(pultec *restrict eq, const effect_audio audio, int pairs) {
    for (int n = 0; n < audio.samples; n++, eq->odd_sample = !eq->odd_sample) {
        const lanes drive = ramp_next(&eq->drive), undrive = ramp_next(&eq->undrive);
        if (!eq->odd_sample) {
            pultec_look_ahead(eq, pairs);
        }
        make_up_currents currents[MAX_PAIRS];
        EACH_PAIR(p) {
            const lanes grid_v = drive * push_pull_read(&audio, p, n);
            currents[p] = make_up_converge(&eq->make_up, &eq->pair[p], grid_v);
        }
        lanes out_v[MAX_PAIRS] = {{0}};
        EACH_PAIR(p) out_v[p] = make_up_conduct(&eq->make_up, &eq->pair[p], currents[p]);
        EACH_GROUP(g) audio.group[g][n] = undrive * channels_of(out_v[2 * g], out_v[2 * g + 1]);
    }
}

static void pultec_process(void *state, const effect_audio *audio) {
    pultec *eq = state;
    eq->strides ? pultec_equalise_in_strides(eq, audio) : pultec_equalise_in_steps(eq, audio);
    if (eq->has_tubes) pultec_amplify(eq, *audio, eq->pairs);
}

const effect_kind TARGETED(pultec) = {
    .name = "pultec",
    .controls =
        {
            [PULTEC_LOW_FREQ_HZ] = {"low_freq_hz", SWITCH},
            [PULTEC_LOW_BOOST] = {"low_boost", KNOB},
            [PULTEC_LOW_CUT] = {"low_cut", KNOB},
            [PULTEC_HIGH_FREQ_HZ] = {"high_freq_hz", SWITCH},
            [PULTEC_HIGH_BOOST] = {"high_boost", KNOB},
            [PULTEC_BANDWIDTH] = {"bandwidth", KNOB},
            [PULTEC_HIGH_CUT_FREQ_HZ] = {"high_cut_freq_hz", SWITCH},
            [PULTEC_HIGH_CUT] = {"high_cut", KNOB},
            [PULTEC_AMPLIFIER] = {"amplifier", SWITCH},
            [PULTEC_DRIVE_DB] = {"drive_db", KNOB},
        },
    .state_bytes = sizeof(pultec),
    .start = pultec_start,
    .tune = pultec_tune,
    .process = pultec_process,
};
