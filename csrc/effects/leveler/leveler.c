/* Rides one gain for all channels, to bring speech to a loudness (ITU-R BS.1770).
 *
 * Only syllables are measured, and the gain moves only in words, so it is still in pauses and
 * noise cannot raise it. Other sounds can only lower it, by being too loud. */
#include "dsp/countdown.h"
#include "dsp/fastmath.h"
#include "dsp/k_weighting.h"
#include "effects/effect.h"
#include "speaker.h"
#include "voicing.h"

enum { TARGET_LUFS = FIRST_OWN_CONTROL, MAX_GAIN_DB };

/* No peak of level speech is this far over its loudness. One that would be turns the gain down at
 * once, so a shout after a whisper is not amplified until its first syllable ends. */
#define HEADROOM_DB 24
#define SILENT_POWER 1e-10

typedef struct {
    k_weighting weighting;
    k_weighting_state weighted[MAX_GROUPS];
    lanes energy[MAX_GROUPS]; /* of this hop */
    lanes sum[MAX_GROUPS];    /* of the samples that make one for `voicing` */
    countdown decimation;
    int loudest_channel; /* pitch is sought in this alone, since a mix of them might cancel */
    voicing voicing;
    syllables syllables;
    speaker speaker;

    double target_power, max_gain_db, ceiling;
    double gain, gain_step;
    bool startled; /* by a peak over the ceiling, since the speaker was last measured */
} leveler;

static void leveler_start(void *state, const effect_setup *setup) {
    leveler *self = state;
    self->weighting = k_weighting_at(setup->rate_hz);
    self->decimation = countdown_of(setup->rate_hz / VOICING_RATE_HZ + 0.5);
    self->gain = 1;
}

static void leveler_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    (void)ramp_samples; /* the gain has a pace of its own */
    leveler *self = state;
    self->target_power = power_of_lufs(control[TARGET_LUFS]);
    self->max_gain_db = control[MAX_GAIN_DB];
    self->ceiling = from_db(control[TARGET_LUFS] + HEADROOM_DB);
    if (self->loudest_channel >= setup->channels) self->loudest_channel = 0;
}

/* Also notes which channel gave most of it. */
static double leveler_take_power(leveler *self, int channels) {
    double total = 0, most = 0;
    for (int c = 0; c < channels; c++) {
        const double energy = self->energy[c / LANES][c % LANES];
        total += energy;
        if (energy > (c == self->loudest_channel ? 0.5 : 1) * most) {
            most = (c == self->loudest_channel ? 2 : 1) * energy; /* so that twins do not swap */
            self->loudest_channel = c;
        }
    }
    memset(self->energy, 0, sizeof self->energy);
    return total / (VOICING_HOP * self->decimation.period) + SILENT_POWER;
}

/* How far the gain moves in the next hop: fast when it is far out, and gently when it is near. */
static double leveler_move_db(const leveler *self) {
    /* Until the speaker is known, the first sound will do as a reason to turn down. */
    const bool guessing = self->speaker.average.hops == 0;
    const stretch heard = guessing ? self->syllables.swell.sound : self->speaker.average;
    if (heard.hops == 0) return 0;
    const double needed_db = 10 * log10(self->target_power / stretch_power(heard));
    const double error_db = fmin(needed_db, self->max_gain_db) - 20 * log10(self->gain);
    if (error_db > 0 && (guessing || self->startled || self->syllables.droning)) return 0;
    return error_db * fmin(0.04 + 0.03 * fabs(error_db), 0.25);
}

static void leveler_end_hop(leveler *self, int channels) {
    const double power = leveler_take_power(self, channels);
    const finding found = syllables_hear(&self->syllables, power, voicing_pitch(&self->voicing));
    const bool too_loud = stretch_power(found.sound) * self->gain * self->gain > self->target_power;
    if (found.kind == HEARD_SYLLABLE || (found.kind == HEARD_DRONE && too_loud)) {
        speaker_hear(&self->speaker, found.sound);
        self->startled = false;
    }
    if (!syllables_in_speech(&self->syllables)) speaker_pause(&self->speaker);
    const bool may_move = syllables_in_word(&self->syllables) || self->syllables.droning;
    const double move_db = may_move ? leveler_move_db(self) : 0;
    self->gain_step = self->gain * (from_db(move_db) - 1) / (VOICING_HOP * self->decimation.period);
}

static void leveler_measure(leveler *self, const effect_audio *audio, int from, int to) {
    for (int g = 0; g < audio->groups; g++) {
        k_weighting_state weighted = self->weighted[g];
        lanes energy = self->energy[g], sum = self->sum[g];
        for (int n = from; n < to; n++) {
            const lanes x = k_weighting_next(&self->weighting, &weighted, audio->group[g][n]);
            energy += x * x;
            sum += x;
        }
        self->weighted[g] = weighted;
        self->energy[g] = energy;
        self->sum[g] = sum;
    }
}

static void leveler_amplify(leveler *self, const effect_audio *audio, int from, int to) {
    const lanes ceiling = lanes_of(self->ceiling);
    const int groups = audio->groups;
    double gain = self->gain, step = self->gain_step;
    for (int n = from; n < to; n++) {
        lanes peak = lanes_abs(audio->group[0][n]);
        for (int g = 1; g < groups; g++) peak = lanes_max(lanes_abs(audio->group[g][n]), peak);
        gain += step;
        if (UNLIKELY(lanes_any(lanes_above(peak * gain, ceiling)))) {
            gain = ceiling[0] / lanes_largest(peak)[0];
            step = 0;
            self->startled = true;
        }
        for (int g = 0; g < groups; g++) audio->group[g][n] *= gain;
    }
    self->gain = gain;
    self->gain_step = step;
}

static void leveler_process(void *state, const effect_audio *audio) {
    leveler *self = state;
    for (int from = 0, to; from < audio->samples; from = to) {
        to = from + self->decimation.left;
        if (to > audio->samples) to = audio->samples;
        leveler_measure(self, audio, from, to);
        leveler_amplify(self, audio, from, to);
        if (!countdown_ends_within(&self->decimation, to - from)) continue;

        const double x = self->sum[self->loudest_channel / LANES][self->loudest_channel % LANES];
        for (int g = 0; g < audio->groups; g++) self->sum[g] = lanes_of(0);
        if (voicing_hear(&self->voicing, x)) leveler_end_hop(self, audio->setup->channels);
    }
}

const effect_kind TARGETED(leveler) = {
    .name = "leveler",
    .controls =
        {
            [TARGET_LUFS] = {"target_lufs", KNOB},
            [MAX_GAIN_DB] = {"max_gain_db", KNOB},
        },
    .state_bytes = sizeof(leveler),
    .recall_s = 1,
    .start = leveler_start,
    .tune = leveler_tune,
    .process = leveler_process,
};
