/* The compressor of Eichas and Zoelzer 2016, section 3, extended as docs/capture.md tells.
 *
 * Every number here is in lanes. The effect fills them with one capture, for four channels; the
 * fit fills them with four guesses, for one recording. */
#ifndef AFX_CAPTURED_MODEL_H
#define AFX_CAPTURED_MODEL_H

#include "analogfx.h"
#include "dsp/fastmath.h"

enum { CAPTURED_POSITIVE, CAPTURED_NEGATIVE };

/* In the order of `coefficients` in analogfx/_models/capture/design.py. */
typedef struct {
    lanes input_pole, output_pole, emphasis_pole;
    lanes emphasis_flat, emphasis_treble;
    lanes detector_attack[2], detector_release[2];
    lanes detector_floor, detector_reach;
    lanes curve_offset; /* in table entries */
    lanes smoother_attack[3], smoother_release[3], smoother_weight[3];
    lanes exponent, inverse_exponent, feedback, haste, post_gain;
    lanes knee_start, knee_width, knee_bend;
} captured_tuning;

_Static_assert(sizeof(captured_tuning) == AFX_CAPTURE_COEFFICIENTS * sizeof(lanes), "a miscount");

typedef struct {
    lanes input, output, emphasis;
} captured_poles;

/* The detector runs on every sample, and the rest once a step. Gains are relative to rest. */
typedef struct {
    lanes level, level_sum, loudest_heard;
    lanes smoother[3], release_pace;
    lanes gain, gain_slope, loop_gain, next_loop_gain;
} captured_sidechain;

INLINE captured_sidechain captured_at_rest(void) {
    const lanes one = lanes_of(1);
    return (captured_sidechain){
        .smoother = {one, one, one}, .gain = one, .loop_gain = one, .next_loop_gain = one};
}

/* First order, by the bilinear transform. A pole of 0 passes everything. */
INLINE lanes captured_highpass(lanes *state, lanes pole, lanes x) {
    const lanes difference = x - *state, change = pole * difference;
    *state += 2 * change;
    return difference - change;
}

/* What the detector hears of the audio. */
INLINE lanes captured_emphasise(const captured_tuning *t, captured_poles *poles, lanes x) {
    const lanes treble = captured_highpass(&poles->emphasis, t->emphasis_pole, x);
    return t->emphasis_flat * x + t->emphasis_treble * treble;
}

/* Eq. 9. */
INLINE void captured_detect(const captured_tuning *t, captured_sidechain *s, lanes size,
                            lane_bits negative) {
    const lanes attack = lanes_select(negative, t->detector_attack[CAPTURED_NEGATIVE],
                                      t->detector_attack[CAPTURED_POSITIVE]);
    const lanes release = lanes_select(negative, t->detector_release[CAPTURED_NEGATIVE],
                                       t->detector_release[CAPTURED_POSITIVE]);
    const lanes heard = lanes_min(size * s->loop_gain, s->loudest_heard);
    s->level = lanes_select(lanes_above(heard, s->level), (1 - attack) * s->level + attack * heard,
                            (1 - release) * s->level + release * heard);
    s->level_sum += s->level;
    s->gain += s->gain_slope;
}

/* Each lane's curve lies `stride` entries after the last one's, so 0 if they share it. */
INLINE lanes captured_look_up(const double *curve, int stride, lanes place) {
    place = lanes_clamp(place, 0, AFX_CAPTURE_CURVE_ENTRIES - 1.001);
    lanes result;
    UNROLL for (int k = 0; k < LANES; k++) {
        const double at = place[stride ? k : 0];
        const double *entry = curve + k * stride + (int)at;
        result[k] = entry[0] + (at - (int)at) * (entry[1] - entry[0]);
    }
    return result;
}

/* The curve and the smoothers. The gain reaches their result over the next step. */
INLINE void captured_step(const captured_tuning *t, captured_sidechain *s, const double *curve,
                          int stride, double per_sample) {
    const lanes octaves = lanes_log2(s->level_sum + 1e-30);
    const lanes place = AFX_CAPTURE_ENTRIES_PER_OCTAVE * octaves + t->curve_offset;
    const lanes target = captured_look_up(curve, stride, place);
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
INLINE lanes captured_amplify(const captured_tuning *t, captured_poles *poles, lanes gain,
                              lanes x) {
    const lanes ideal = gain * t->post_gain * x;
    const lanes straight = lanes_min(lanes_max(ideal, -t->knee_start), t->knee_start);
    const lanes over = lanes_min(lanes_max(ideal - straight, -t->knee_width), t->knee_width);
    const lanes clipped = straight + over * (1 - t->knee_bend * lanes_abs(over));
    return captured_highpass(&poles->output, t->output_pole, clipped);
}

#endif
