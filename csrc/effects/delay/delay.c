/* An echo. Each pair of channels has a loop of tape:
 *
 *     in - (+) - tape - play head - tone -+- out
 *           |                             |
 *           +- saturation - feedback - DC blocker
 *
 * Ping-pong sends the middle of the input to the left alone, and crosses the feedback over. */
#include <string.h>

#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "dsp/octet.h"
#include "effects/effect.h"
#include "head.h"

enum { DELAY_TIME_MS = FIRST_OWN_CONTROL, DELAY_FEEDBACK, DELAY_TONE, DELAY_PING_PONG };

#define LONGEST_S 2.5
#define DARKEST_HZ 500
#define DC_BLOCKER_HZ 2

typedef struct {
    float left, right;
} tape_frame;

/* What all the loops share. */
typedef struct {
    play_head head;
    ramp feedback, tone_pole, ping_pong;
    int record_at;
} transport;

typedef struct {
    lanes tone, dc;
} loop_filters;

typedef struct {
    transport transport;
    loop_filters filters[MAX_GROUPS];
    double dc_share;
    double furthest_samples; /* that the head has been sent, since the tape was blank */
    int loop_frames;
    bool has_recorded;
    tape_frame tape[]; /* each loop ends with a copy of its start, so that no read has to wrap */
} delay;

static int delay_pairs(const effect_setup *setup) { return (setup->channels + 1) / 2; }

static int delay_loop_frames(const effect_setup *setup) {
    return (int)(LONGEST_S * setup->rate_hz) + HEAD_TAPS;
}

static bool delay_size(const effect_setup *setup, effect_size *size) {
    const size_t frames = (size_t)delay_pairs(setup) * (delay_loop_frames(setup) + HEAD_TAPS);
    size->state_bytes = sizeof(delay) + frames * sizeof(tape_frame);
    return true;
}

static void delay_start(void *state, const effect_setup *setup) {
    delay *self = state;
    const double gain = tan(PI * DC_BLOCKER_HZ / setup->rate_hz);
    self->dc_share = gain / (1 + gain);
    self->loop_frames = delay_loop_frames(setup);
    self->transport.head.lag = -expm1(-1 / (HEAD_LAG_S * setup->rate_hz));
}

/* As of a capacitor behind an audio-taper pot, which has no resistance left at 10. */
static double tone_time_constant_s(double tone) {
    return (pow(9, 1 - tone / 10) - 1) / 8 / (2 * PI * DARKEST_HZ);
}

static void delay_tune(void *state, const effect_setup *setup, const double control[],
                       int ramp_samples) {
    delay *self = state;
    transport *deck = &self->transport;
    const double samples = control[DELAY_TIME_MS] * setup->rate_hz / 1000;
    deck->head.target = fmin(fmax(samples, HEAD_TAPS / 2), LONGEST_S * setup->rate_hz);
    /* The head travels on long after the knob has stopped, so it jumps only on blank tape. */
    if (!self->has_recorded) head_jump(&deck->head);
    self->furthest_samples = fmax(deck->head.target, self->has_recorded * self->furthest_samples);

    const double tone_samples = tone_time_constant_s(control[DELAY_TONE]) * setup->rate_hz;
    ramp_to(&deck->tone_pole, tone_samples > 0 ? exp(-1 / tone_samples) : 0, ramp_samples);
    ramp_to(&deck->feedback, control[DELAY_FEEDBACK], ramp_samples);
    ramp_to(&deck->ping_pong, control[DELAY_PING_PONG], ramp_samples);
}

/* Straight up to full scale, then a parabola that levels off at 1.5. */
INLINE lanes saturate(lanes x) {
    const lanes held = lanes_clamp(x, -2, 2), over = held - lanes_clamp(x, -1, 1);
    return held - 0.5 * over * lanes_abs(over);
}

/* Left and right, and the same again. */
INLINE lanes tape_play(const tape_frame *taps, const play_head *head) {
    lanes sum = lanes_of(0);
    UNROLL for (int k = 0; k < HEAD_TAPS / 2; k++) {
        quartet two_frames;
        memcpy(&two_frames, taps + 2 * k, sizeof two_frames);
        sum += head->weights[k] * lanes_widen(two_frames);
    }
    return sum + lanes_swap_halves(sum);
}

INLINE void tape_record(tape_frame *tape, int loop_frames, int at, tape_frame frame) {
    tape[at] = frame;
    if (UNLIKELY(at < HEAD_TAPS)) tape[loop_frames + at] = frame;
}

/* Returns the transport as it leaves it. */
INLINE transport delay_run_group(delay *self, const effect_audio *audio, int g, bool two_pairs) {
    const int loop_frames = self->loop_frames, channels = audio->setup->channels - g * LANES;
    const lanes has_partner = {channels > 1, channels > 1, channels > 3, channels > 3};
    const double dc_share = self->dc_share;
    const int spacing = loop_frames + HEAD_TAPS;
    tape_frame *tape = self->tape + (size_t)2 * g * spacing;
    lanes *frames = audio->group[g];
    transport deck = self->transport;
    loop_filters filters = self->filters[g];

    bool moving = !head_rests(&deck.head);
    for (int n = 0; n < audio->samples; n++) {
        if (UNLIKELY(moving)) {
            head_chase(&deck.head);
            moving = !head_rests(&deck.head);
        }
        const int at = deck.record_at, oldest = at - deck.head.oldest_tap;
        const tape_frame *taps = tape + (oldest < 0 ? oldest + loop_frames : oldest);
        const lanes first = tape_play(taps, &deck.head);
        const lanes second = two_pairs ? tape_play(taps + spacing, &deck.head) : lanes_of(0);
        const lanes played = {first[0], first[1], second[2], second[3]};

        const lanes pole = ramp_next(&deck.tone_pole);
        const lanes echo = (1 - pole) * played + pole * filters.tone;
        const lanes drift = dc_share * (echo - filters.dc);
        const lanes back = saturate(ramp_next(&deck.feedback) * (echo - filters.dc - drift));
        filters = (loop_filters){echo, filters.dc + 2 * drift};

        const lanes in = frames[n], share = has_partner * ramp_next(&deck.ping_pong);
        const lanes middle_on_left = (in + lanes_swap(in)) * (lanes){0.5, 0, 0.5, 0};
        const lanes straight = in + back, crossed = middle_on_left + lanes_swap(back);
        const quartet sent =
            __builtin_convertvector((1 - share) * straight + share * crossed, quartet);
        tape_record(tape, loop_frames, at, (tape_frame){sent[0], sent[1]});
        if (two_pairs) tape_record(tape + spacing, loop_frames, at, (tape_frame){sent[2], sent[3]});
        deck.record_at = at + 1 == loop_frames ? 0 : at + 1;
        frames[n] = echo;
    }
    self->filters[g] = filters;
    return deck;
}

static void delay_process(void *state, const effect_audio *audio) {
    delay *self = state;
    for (int g = 0; g < audio->groups; g++) {
        const transport after = audio->setup->channels - g * LANES > 2
                                    ? delay_run_group(self, audio, g, true)
                                    : delay_run_group(self, audio, g, false);
        if (g + 1 == audio->groups) self->transport = after;
    }
    self->has_recorded = true;
}

static double delay_tail_s(const void *state, const effect_setup *setup, const double control[]) {
    const double feedback = control[DELAY_FEEDBACK], time_s = control[DELAY_TIME_MS] / 1000;
    if (feedback >= 1) return INFINITY;
    const double fall_db = TAIL_DB + 3; /* the DC blocker's phase can raise a late echo's peak */
    const double echoes = feedback > 0 ? 1 + floor(fall_db / (-20 * log10(feedback))) : 1;
    const double trip_s = time_s + tone_time_constant_s(control[DELAY_TONE]);
    /* The head may still be on its way from further back. Each trip then divides what is left of
     * that way by its speed. */
    const double furthest_s = ((const delay *)state)->furthest_samples / setup->rate_hz;
    const double way_s = fmax(furthest_s - time_s, 0) * (1 - pow(HEAD_FASTEST, -echoes));
    /* Very short echoes are over before the DC blocker has settled. */
    const double blocker_s = feedback > 0 ? fall_db * log(10) / 20 / (2 * PI * DC_BLOCKER_HZ) : 0;
    return fmax(echoes * trip_s + way_s / (HEAD_FASTEST - 1), blocker_s) + 8 * HEAD_LAG_S;
}

const effect_kind TARGETED(delay) = {
    .name = "delay",
    .controls =
        {
            [DELAY_TIME_MS] = {"time_ms", KNOB},
            [DELAY_FEEDBACK] = {"feedback", KNOB},
            [DELAY_TONE] = {"tone", KNOB},
            [DELAY_PING_PONG] = {"ping_pong", KNOB},
        },
    .widens = true,
    .size = delay_size,
    .start = delay_start,
    .tune = delay_tune,
    .process = delay_process,
    .tail_s = delay_tail_s,
};
