/* The compressor of Eichas and Zoelzer 2016, section 3, extended as docs/capture.md tells.
 *
 * Every number is an octet. The effect fills them with one capture, for eight channels; the fit
 * fills them with eight guesses, for one recording.
 *
 * A sample's gain follows from that very sample. Only what the gain feeds back is held for a step
 * of about 1/6 ms, so that a step's samples can pass through each stage together. */
#ifndef AFX_CAPTURED_MODEL_H
#define AFX_CAPTURED_MODEL_H

#include <string.h>

#include "analogfx.h"
#include "dsp/octet.h"

enum { SHELVES = 3, SMOOTHERS = 3, LONGEST_STEP = 64 };

/* In the order of `coefficients` in analogfx/_models/capture/version_2.py. */
typedef struct {
    octet input_pole, output_pole, allpass_pole;
    octet cut_corner, cut_damping, cut_scale;
    octet shelf_pole[SHELVES], shelf_rise[SHELVES];
    octet peak_weight, rms_weight, rms_share;
    octet detector_attack, detector_release, detector_floor, detector_reach;
    octet curve_offset; /* in table entries */
    octet attack[SMOOTHERS], release[SMOOTHERS], weight[SMOOTHERS];
    octet attack_haste, release_haste, memory, lean, series, rivalry;
    octet exponent, inverse_exponent, feedback, post_gain;
    octet knee_start, knee_width, knee_bend;
} captured_tuning;

_Static_assert(sizeof(captured_tuning) == AFX_CAPTURE_COEFFICIENTS * sizeof(octet), "a miscount");

/* It follows the depth of reduction, (1 - gain^exponent) / exponent. A slow one moves by less than
 * a float can count, so its movement is gathered apart and added once a step. */
typedef struct {
    octet depth, moved;
    octet attack, release, near_release; /* at this step's pace */
} captured_smoother;

typedef struct {
    octet input, output, allpass, cut_band, cut_low, shelf[SHELVES];
    octet power, level, loudest_heard, loop_gain;
    captured_smoother smoother[SMOOTHERS];
    octet gain_octaves; /* relative to rest */
} captured_state;

/* First order, by the bilinear transform. A pole of 0 passes everything. */
INLINE octet captured_highpass(octet *state, octet pole, octet x) {
    const octet difference = x - *state;
    *state += (pole + pole) * difference;
    return (1 - pole) * difference;
}

/* Second order, as a state-variable filter. A corner of 0 passes everything. */
INLINE octet captured_cut(const captured_tuning *t, captured_state *s, octet x) {
    const octet high = t->cut_scale * (x - s->cut_low - t->cut_damping * s->cut_band);
    const octet twice = t->cut_corner + t->cut_corner;
    s->cut_low += twice * (s->cut_band + t->cut_corner * high);
    s->cut_band += twice * high;
    return high;
}

/* Take the input capacitor's toll of the audio, and give the size of what the detector hears. */
INLINE octet captured_listen(const captured_tuning *t, captured_state *s, octet *audio) {
    *audio = captured_highpass(&s->input, t->input_pole, *audio);
    octet heard = captured_cut(t, s, *audio);
    UNROLL for (int k = 0; k < SHELVES; k++) {
        heard += t->shelf_rise[k] * captured_highpass(&s->shelf[k], t->shelf_pole[k], heard);
    }
    return octet_abs(heard);
}

/* A blend of the size and its RMS, followed as in eq. 9. */
INLINE octet captured_detect(const captured_tuning *t, captured_state *s, octet size) {
    size *= s->loop_gain;
    s->power += t->rms_share * (size * size - s->power);
    const octet blend = t->peak_weight * size + t->rms_weight * octet_sqrt(s->power);
    const octet change =
        octet_min(octet_max(blend, t->detector_floor), s->loudest_heard) - s->level;
    const octet zero = octet_of(0);
    s->level += t->detector_attack * octet_max(change, zero) +
                t->detector_release * octet_min(change, zero);
    return s->level;
}

/* Each lane's curve lies `stride` entries after the last one's, so 0 if they share it. */
INLINE octet captured_look_up(const float *curve, int stride, octet place) {
    const octet_ints whole = __builtin_convertvector(place, octet_ints);
    uint64_t pair[8]; /* an entry and the next, in one load */
    UNROLL for (int k = 0; k < 8; k++) {
        memcpy(&pair[k], curve + k * stride + whole[stride ? k : 0], sizeof *pair);
    }
    const octet a = (octet)(lane_bits){pair[0], pair[1], pair[4], pair[5]};
    const octet b = (octet)(lane_bits){pair[2], pair[3], pair[6], pair[7]};
    const octet entry = {a[0], a[2], b[0], b[2], a[4], a[6], b[4], b[6]};
    const octet next = {a[1], a[3], b[1], b[3], a[5], a[7], b[5], b[7]};
    return entry + (place - __builtin_convertvector(whole, octet)) * (next - entry);
}

/* A release heads for rest until it is near the target, as a capacitor's does. With no lean,
 * everywhere is near. */
INLINE octet captured_smooth(captured_smoother *s, octet target) {
    const octet depth = s->depth + s->moved, excess = (s->depth - target) + s->moved;
    const octet zero = octet_of(0), far = s->release * octet_max(depth, excess);
    const octet fall = octet_min(s->near_release * excess, far);
    s->moved = (s->moved - s->attack * octet_min(excess, zero)) - octet_max(fall, zero);
    return s->depth + s->moved;
}

/* The others may follow the first instead of the curve, and the deepest may win over the mix. */
INLINE octet captured_depth(const captured_tuning *t, captured_state *s, octet target) {
    octet deepest = captured_smooth(&s->smoother[0], target), mixed = t->weight[0] * deepest;
    target += t->series * (deepest - target);
    UNROLL for (int k = 1; k < SMOOTHERS; k++) {
        const octet depth = captured_smooth(&s->smoother[k], target);
        mixed += t->weight[k] * depth;
        deepest = octet_max(deepest, depth);
    }
    return mixed + t->rivalry * (deepest - mixed);
}

/* A ceiling with a parabolic knee, the output capacitor, and the turn of phase in the bass. */
INLINE octet captured_amplify(const captured_tuning *t, captured_state *s, octet ideal) {
    const octet straight = octet_min(octet_max(ideal, -t->knee_start), t->knee_start);
    const octet over = octet_min(octet_max(ideal - straight, -t->knee_width), t->knee_width);
    const octet clipped = straight + over * (1 - t->knee_bend * octet_abs(over));
    const octet x = captured_highpass(&s->output, t->output_pole, clipped);
    return 2 * captured_highpass(&s->allpass, t->allpass_pole, x) - x;
}

/* Begin a step: feed the gain back to the detector, and to the smoothers' pace. */
INLINE void captured_step(const captured_tuning *t, captured_state *s) {
    const octet one = octet_of(1);
    const octet attack_pace = octet_exp2(-s->gain_octaves * t->attack_haste);
    const octet release_pace = octet_exp2(-s->gain_octaves * t->release_haste);
    const octet remembered = octet_clamp(s->smoother[SMOOTHERS - 1].depth, 0, 4);
    const octet weariness = octet_exp2(-remembered * t->memory);
    s->loop_gain = octet_exp2(s->gain_octaves * t->feedback);
    s->level = octet_max(s->level, t->detector_floor);
    s->loudest_heard = s->level * t->detector_reach;
    UNROLL for (int k = 0; k < SMOOTHERS; k++) {
        captured_smoother *each = &s->smoother[k];
        const octet depth = each->depth + each->moved;
        each->moved -= depth - each->depth;
        each->depth = depth;
        each->attack = octet_min(attack_pace * t->attack[k], one);
        const octet pace = k < SMOOTHERS - 1 ? release_pace * weariness : release_pace;
        each->release = octet_min(pace * t->release[k], one);
        each->near_release = octet_min(each->release * t->lean, one);
    }
}

/* Samples of one step, in place. With a `stride` of 0 the lanes are channels, and the loudest sets
 * the gain of all. Each stage is a loop of its own: a processor overlaps the turns of a short one.
 */
INLINE void captured_run(const captured_tuning *t, captured_state *restrict s, const float *curve,
                         int stride, octet *restrict audio, int samples) {
    octet side[LONGEST_STEP];
    for (int n = 0; n < samples; n++) {
        const octet size = captured_listen(t, s, &audio[n]);
        side[n] = captured_detect(t, s, stride ? size : octet_largest(size));
    }
    for (int n = 0; n < samples; n++) {
        const octet place = AFX_CAPTURE_ENTRIES_PER_OCTAVE * octet_log2(side[n]) + t->curve_offset;
        side[n] = octet_clamp(place, 0, AFX_CAPTURE_CURVE_ENTRIES - 1.001f);
    }
    for (int n = 0; n < samples; n++) side[n] = captured_look_up(curve, stride, side[n]);
    for (int n = 0; n < samples; n++) side[n] = captured_depth(t, s, side[n]);
    for (int n = 0; n < samples; n++) {
        const octet raised = octet_max(1 - t->exponent * side[n], octet_of(1e-7f));
        side[n] = s->gain_octaves = octet_log2(raised) * t->inverse_exponent;
    }
    for (int n = 0; n < samples; n++) audio[n] *= t->post_gain * octet_exp2(side[n]);
    for (int n = 0; n < samples; n++) audio[n] = captured_amplify(t, s, audio[n]);
}

#endif
