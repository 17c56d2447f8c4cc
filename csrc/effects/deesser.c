/* A de-esser: a high shelf that dips while the treble holds most of the sound's energy. A share
 * of the energy, unlike a threshold, is the same at any level. All channels dip together. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "effects/effect.h"

enum { DEESSER_AMOUNT = FIRST_OWN_CONTROL, DEESSER_FREQ_HZ };

#define DEPTH_DB_PER_AMOUNT 2

/* The two highpasses' corners, over `freq_hz`. They lie under it so that an ess there is caught. */
#define SHELF_CORNER 0.6
#define DETECTOR_CORNER 0.85

/* The treble's share of the energy where the dip begins, and where it is whole. */
#define VOWEL_SHARE 0.15
#define ESS_SHARE 0.55

/* Treble this far under the recent voice is not harsh: breath, a soft "f", or hiss in a pause. */
#define SOFT_DB (-22)
#define VOICE_MEMORY_S 1.0

#define HOP_S 0.00033 /* between decisions */
#define ENERGY_S 0.0025
#define ATTACK_S 0.0005
#define RELEASE_S 0.008

#define BUTTERWORTH_DAMPING 1.4142135623730951

/* A state-variable filter with trapezoidal integrators. */
typedef struct {
    lanes gain, scale;
} svf_tuning;

typedef struct {
    lanes band, low;
} svf;

typedef struct {
    lanes band, high;
} svf_outputs;

typedef struct {
    svf shelf, detector;
    lanes treble_sum, whole_sum; /* of squares, over this hop */
} deesser_group;

typedef struct {
    deesser_group group[MAX_GROUPS];
    ramp shelf_gain, shelf_scale;
    svf_tuning detector;
    ramp root; /* the square root of the treble's gain */
    double deepest_root;
    double treble, whole, voice;                               /* energies */
    double dip;                                                /* 0 at rest, 1 at full depth */
    double energy_rate, voice_rate, attack_rate, release_rate; /* for each hop */
    int hop_samples, samples_done;
} deesser;

static svf_tuning svf_tuned(double corner_hz, double rate_hz) {
    const double gain = tan(PI * corner_hz / rate_hz);
    return (svf_tuning){lanes_of(gain), lanes_of(1 / (1 + gain * (gain + BUTTERWORTH_DAMPING)))};
}

INLINE svf_outputs svf_next(svf *filter, svf_tuning tuning, lanes in) {
    const lanes feedback = (BUTTERWORTH_DAMPING + tuning.gain) * filter->band;
    const lanes unscaled = in - filter->low - feedback;
    /* Each product is used once, or clang would not fuse it with its sum. */
    const lanes pace = tuning.gain * tuning.scale, band = filter->band + pace * unscaled;
    filter->band += 2 * pace * unscaled;
    filter->low += 2 * tuning.gain * band;
    return (svf_outputs){band, tuning.scale * unscaled};
}

static void deesser_start(void *state, const effect_setup *setup) {
    deesser *self = state;
    self->hop_samples = (int)ceil(HOP_S * setup->rate_hz);
    const double hop_s = self->hop_samples / setup->rate_hz;
    self->energy_rate = -expm1(-hop_s / ENERGY_S);
    self->voice_rate = -expm1(-hop_s / VOICE_MEMORY_S);
    self->attack_rate = -expm1(-hop_s / ATTACK_S);
    self->release_rate = -expm1(-hop_s / RELEASE_S);
    ramp_to(&self->root, 1, 0);
}

static void deesser_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    deesser *self = state;
    const double freq_hz = fmin(control[DEESSER_FREQ_HZ], 0.45 * setup->rate_hz);
    const svf_tuning shelf = svf_tuned(SHELF_CORNER * freq_hz, setup->rate_hz);
    ramp_lanes_to(&self->shelf_gain, shelf.gain, ramp_samples);
    ramp_lanes_to(&self->shelf_scale, shelf.scale, ramp_samples);
    self->detector = svf_tuned(DETECTOR_CORNER * freq_hz, setup->rate_hz);
    self->deepest_root = from_db(-DEPTH_DB_PER_AMOUNT * control[DEESSER_AMOUNT] / 2);
}

/* Weigh the hop that has ended, and set the shelf's course for the next. */
static void deesser_decide(deesser *self, int groups) {
    lanes treble = lanes_of(0), whole = lanes_of(0);
    for (deesser_group *group = self->group; group < self->group + groups; group++) {
        treble += group->treble_sum;
        whole += group->whole_sum;
        group->treble_sum = group->whole_sum = lanes_of(0);
    }
    self->treble += self->energy_rate * (lanes_sum(treble)[0] - self->treble);
    self->whole += self->energy_rate * (lanes_sum(whole)[0] - self->whole);

    /* Esses are no part of the voice's level, or a harsh one would excuse the next. */
    const double body = self->whole - self->treble, faded = self->voice * (1 - self->voice_rate);
    self->voice = body > faded ? body : faded;

    const double share = self->treble / (self->whole + from_db(2 * SOFT_DB) * self->voice + 1e-30);
    const double over = (share - VOWEL_SHARE) * (1 / (ESS_SHARE - VOWEL_SHARE));
    const double wanted = over > 1 ? 1 : over > 0 ? over : 0;
    self->dip +=
        (wanted > self->dip ? self->attack_rate : self->release_rate) * (wanted - self->dip);
    ramp_to(&self->root, 1 - self->dip * (1 - self->deepest_root), self->hop_samples);
}

/* Run part of one hop. With r for `root`, the shelf is (1 + √2 r s + r² s²) / (1 + √2 s + s²):
 * it falls without a bump or a notch, and at r = 1 it changes no sample. */
static void deesser_run(deesser *self, const effect_audio *audio, int first, int samples) {
    const ramp gain_before = self->shelf_gain, scale_before = self->shelf_scale;
    const ramp root_before = self->root;
    const svf_tuning detector = self->detector;
    for (int g = 0; g < audio->groups; g++) {
        ramp gain = gain_before, scale = scale_before, root = root_before;
        deesser_group group = self->group[g];
        lanes *sample = audio->group[g] + first;
        for (int n = 0; n < samples; n++) {
            const lanes in = sample[n], r = ramp_next(&root);
            const svf_tuning shelf = {ramp_next(&gain), ramp_next(&scale)};
            const svf_outputs split = svf_next(&group.shelf, shelf, in);
            const lanes treble = svf_next(&group.detector, detector, split.high).high;
            group.treble_sum += treble * treble;
            group.whole_sum += in * in;
            sample[n] = in - (1 - r) * (BUTTERWORTH_DAMPING * split.band + (1 + r) * split.high);
        }
        self->group[g] = group;
        self->shelf_gain = gain, self->shelf_scale = scale, self->root = root;
    }
}

static void deesser_process(void *state, const effect_audio *audio) {
    deesser *self = state;
    for (int first = 0, samples; first < audio->samples; first += samples) {
        samples = self->hop_samples - self->samples_done;
        if (samples > audio->samples - first) samples = audio->samples - first;
        deesser_run(self, audio, first, samples);
        self->samples_done += samples;
        if (self->samples_done == self->hop_samples) {
            self->samples_done = 0;
            deesser_decide(self, audio->groups);
        }
    }
}

static effect_gain deesser_gain(const void *state) {
    const double root = ((const deesser *)state)->root.value[0];
    return (effect_gain){.at_rest = 1, .relative = root * root};
}

const effect_kind TARGETED(deesser) = {
    .name = "deesser",
    .controls = {[DEESSER_AMOUNT] = {"amount", KNOB}, [DEESSER_FREQ_HZ] = {"freq_hz", KNOB}},
    .state_bytes = sizeof(deesser),
    .recall_s = 0.25,
    .start = deesser_start,
    .tune = deesser_tune,
    .process = deesser_process,
    .gain = deesser_gain,
};
