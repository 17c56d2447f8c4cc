/* What plays a capture of version 1, whose samples must never change. model.h plays the later ones.
 * Its curve and smoothers run once a step, and so its gain is a step late. */
#ifndef AFX_CAPTURED_VERSION_1_H
#define AFX_CAPTURED_VERSION_1_H

#include "analogfx.h"
#include "dsp/fastmath.h"
#include "effects/effect.h"

enum { V1_POSITIVE, V1_NEGATIVE };

/* In the order of `coefficients` in analogfx/_models/capture/version_1.py. */
typedef struct {
    lanes input_pole, output_pole, emphasis_pole;
    lanes emphasis_flat, emphasis_treble;
    lanes detector_attack[2], detector_release[2];
    lanes detector_floor, detector_reach;
    lanes curve_offset; /* in table entries */
    lanes smoother_attack[3], smoother_release[3], smoother_weight[3];
    lanes exponent, inverse_exponent, feedback, haste, post_gain;
    lanes knee_start, knee_width, knee_bend;
} v1_tuning;

typedef struct {
    lanes input, output, emphasis;
} v1_poles;

/* The detector runs on every sample, and the rest once a step. Gains are relative to rest. */
typedef struct {
    lanes level, level_sum, loudest_heard;
    lanes smoother[3], release_pace;
    lanes gain, gain_slope, loop_gain, next_loop_gain;
} v1_sidechain;

INLINE v1_sidechain v1_at_rest(void) {
    const lanes one = lanes_of(1);
    return (v1_sidechain){
        .smoother = {one, one, one}, .gain = one, .loop_gain = one, .next_loop_gain = one};
}

/* First order, by the bilinear transform. A pole of 0 passes everything. */
INLINE lanes v1_highpass(lanes *state, lanes pole, lanes x) {
    const lanes difference = x - *state, change = pole * difference;
    *state += 2 * change;
    return difference - change;
}

/* What the detector hears of the audio. */
INLINE lanes v1_emphasise(const v1_tuning *t, v1_poles *poles, lanes x) {
    const lanes treble = v1_highpass(&poles->emphasis, t->emphasis_pole, x);
    return t->emphasis_flat * x + t->emphasis_treble * treble;
}

/* Eq. 9. */
INLINE void v1_detect(const v1_tuning *t, v1_sidechain *s, lanes size, lane_bits negative) {
    const lanes attack =
        lanes_select(negative, t->detector_attack[V1_NEGATIVE], t->detector_attack[V1_POSITIVE]);
    const lanes release =
        lanes_select(negative, t->detector_release[V1_NEGATIVE], t->detector_release[V1_POSITIVE]);
    const lanes heard = lanes_min(size * s->loop_gain, s->loudest_heard);
    s->level = lanes_select(lanes_above(heard, s->level), (1 - attack) * s->level + attack * heard,
                            (1 - release) * s->level + release * heard);
    s->level_sum += s->level;
    s->gain += s->gain_slope;
}

INLINE lanes v1_look_up(const double *curve, lanes place) {
    const double at = lanes_clamp(place, 0, AFX_CAPTURE_CURVE_ENTRIES - 1.001)[0];
    const double *entry = curve + (int)at;
    return lanes_of(entry[0] + (at - (int)at) * (entry[1] - entry[0]));
}

/* The curve and the smoothers. The gain reaches their result over the next step. */
INLINE void v1_step(const v1_tuning *t, v1_sidechain *s, const double *curve, double per_sample) {
    const lanes octaves = lanes_log2(s->level_sum + 1e-30);
    const lanes place = AFX_CAPTURE_ENTRIES_PER_OCTAVE * octaves + t->curve_offset;
    const lanes target = v1_look_up(curve, place);
    lanes mixed = lanes_of(0);
    UNROLL for (int k = 0; k < 3; k++) {
        const lanes change = target - s->smoother[k];
        const lane_bits falling = lanes_above(lanes_of(0), change * t->exponent);
        const lanes release = lanes_min(s->release_pace * t->smoother_release[k], lanes_of(1));
        s->smoother[k] += change * lanes_select(falling, t->smoother_attack[k], release);
        mixed += t->smoother_weight[k] * s->smoother[k];
    }
    const lanes gain_octaves = lanes_log2(mixed) * t->inverse_exponent;
    s->gain_slope = (lanes_exp2(gain_octaves) - s->gain) * per_sample;
    s->release_pace = lanes_exp2(-gain_octaves * t->haste);
    s->level_sum = lanes_of(0);
    s->level = lanes_max(s->level, t->detector_floor);
    s->loudest_heard = s->level * t->detector_reach;
    /* A step late, so that the detector need not wait for all of the above. */
    s->loop_gain = s->next_loop_gain;
    s->next_loop_gain = lanes_exp2(gain_octaves * t->feedback);
}

/* The gain, a ceiling with a parabolic knee, and the output capacitor. */
INLINE lanes v1_amplify(const v1_tuning *t, v1_poles *poles, lanes gain, lanes x) {
    const lanes ideal = gain * t->post_gain * x;
    const lanes straight = lanes_min(lanes_max(ideal, -t->knee_start), t->knee_start);
    const lanes over = lanes_min(lanes_max(ideal - straight, -t->knee_width), t->knee_width);
    const lanes clipped = straight + over * (1 - t->knee_bend * lanes_abs(over));
    return v1_highpass(&poles->output, t->output_pole, clipped);
}

typedef struct {
    v1_tuning tuning;
    v1_sidechain sidechain;
    v1_poles poles[MAX_GROUPS];
    int sample_in_step;
} v1_compressor;

/* All but the filter. Call with the count of groups as a constant. */
INLINE void v1_run(v1_compressor *unit, const double *curve, int samples_per_step,
                   const effect_audio *audio, int groups) {
    const v1_tuning *tuning = &unit->tuning;
    const double per_sample = 1.0 / samples_per_step;
    v1_sidechain sidechain = unit->sidechain;
    v1_poles all_poles[MAX_GROUPS] = {unit->poles[0], unit->poles[1]};
    lanes *const group[MAX_GROUPS] = {audio->group[0], audio->group[groups - 1]};

    for (int n = 0; n < audio->samples; n++) {
        lanes highest = lanes_of(0), deepest = lanes_of(0);
        UNROLL for (int g = 0; g < groups; g++) {
            v1_poles *poles = &all_poles[g];
            const lanes x = v1_highpass(&poles->input, tuning->input_pole, group[g][n]);
            const lanes heard = v1_emphasise(tuning, poles, x);
            highest = lanes_max(heard, highest);
            deepest = lanes_max(-heard, deepest);
            group[g][n] = v1_amplify(tuning, poles, sidechain.gain, x);
        }
        const lanes size = lanes_largest(lanes_max(highest, deepest));
        v1_detect(tuning, &sidechain, size, lanes_above(size, lanes_largest(highest)));

        if (++unit->sample_in_step < samples_per_step) continue;
        unit->sample_in_step = 0;
        v1_step(tuning, &sidechain, curve, per_sample);
    }
    unit->sidechain = sidechain;
    UNROLL for (int g = 0; g < groups; g++) unit->poles[g] = all_poles[g];
}

#endif
