/* A look-ahead limiter of true peaks. All channels share one gain.
 *
 *     in -+- delay ----------- (x) - out
 *         +- peaks - envelope --+
 */
#include "dsp/glide.h"
#include "effects/effect.h"
#include "envelope.h"
#include "peaks.h"

enum { LIMITER_CEILING_DB = FIRST_OWN_CONTROL, LIMITER_RELEASE_MS };

#define LOOK_AHEAD_S 0.003
enum { LEAST_LOOK_AHEAD = 16, MOST_LOOK_AHEAD = 2 * LONGEST_AVERAGE };

/* For this long after a peak over the ceiling, it leaves room for what it cannot know. Otherwise
 * it does not, since audio that stays under the ceiling must pass untouched. */
#define WARY_S 0.5
#define WARY_MARGIN 1.002

typedef struct {
    envelope envelope;
    ramp ceiling;
    double gain;
    int wary_samples, wary_left;
} sidechain;

typedef struct {
    sidechain sidechain;
    envelope_past past;
    peak_filters filters;
    int channels, track_at, line_at, line_frames;
    lanes line[]; /* a delay line for each group, and then a peak_track for each channel */
} limiter;

static int limiter_look_ahead(const effect_setup *setup) {
    return (int)fmax(LEAST_LOOK_AHEAD, fmin(LOOK_AHEAD_S * setup->rate_hz, MOST_LOOK_AHEAD));
}

static int limiter_line_lanes(const effect_setup *setup) {
    return (setup->channels + LANES - 1) / LANES * limiter_look_ahead(setup);
}

/* Mono has room for two, so that its state can pass to a stereo chain. */
static int limiter_track_room(const effect_setup *setup) {
    return setup->channels < 2 ? 2 : setup->channels;
}

static peak_track *limiter_tracks(limiter *self, const effect_setup *setup) {
    return (peak_track *)(self->line + limiter_line_lanes(setup));
}

static bool limiter_size(const effect_setup *setup, effect_size *size) {
    size->latency_frames = limiter_look_ahead(setup);
    size->state_bytes = sizeof(limiter) + limiter_line_lanes(setup) * sizeof(lanes) +
                        limiter_track_room(setup) * sizeof(peak_track);
    return true;
}

/* The look-ahead is shared between finding a peak, turning down, and lying flat around it: a gain
 * that moved there would shift the peak. */
static void limiter_start(void *state, const effect_setup *setup) {
    limiter *self = state;
    const int frames = limiter_look_ahead(setup);
    const int pairs = (int)fmin(0.4 * frames, MOST_PAIRS);
    const int left = frames - peak_delay_samples(pairs), average = 3 * left / 8 + 1;
    const int flat_before = left - 2 * (average - 1);
    peak_filters_design(&self->filters, pairs);
    envelope_start(&self->sidechain.envelope, &self->past, setup->rate_hz, average,
                   2 * flat_before);
    self->sidechain.gain = 1;
    self->sidechain.wary_samples = (int)(WARY_S * setup->rate_hz);
    self->line_frames = frames;
    self->track_at = PEAK_PAST;
}

/* An edit that makes the chain stereo must not leave a gap on the right. */
static void limiter_follow_width(limiter *self, const effect_setup *setup) {
    if (self->channels == 1 && setup->channels == 2) {
        for (int n = 0; n < self->line_frames; n++) self->line[n][1] = self->line[n][0];
        limiter_tracks(self, setup)[1] = limiter_tracks(self, setup)[0];
    }
    self->channels = setup->channels;
}

static void limiter_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    limiter_follow_width(state, setup);
    sidechain *side = &((limiter *)state)->sidechain;
    ramp_to(&side->ceiling, from_db(control[LIMITER_CEILING_DB]), ramp_samples);
    envelope_set_release(&side->envelope, setup->rate_hz, control[LIMITER_RELEASE_MS] / 1000);
}

static void limiter_find_peaks(limiter *self, const effect_audio *audio, int first, int count,
                               peak_run *run) {
    const bool is_full = self->track_at + count > PEAK_TRACK;
    const int at = is_full ? PEAK_PAST : self->track_at;
    for (int c = 0; c < audio->setup->channels; c++) {
        peak_track *track = limiter_tracks(self, audio->setup) + c;
        const lanes *in = audio->group[c / LANES] + first;
        if (is_full) peak_track_rewind(track, self->track_at);
        for (int n = 0; n < count; n++) track->sample[at + n] = (float)in[n][c % LANES];
        peak_track_scan(&self->filters, track, at, count, run);
    }
    self->track_at = at + count;
}

static void limiter_find_gains(limiter *self, const peak_run *run, int count, double gain[]) {
    sidechain side = self->sidechain;
    for (int n = 0; n < count; n++) {
        const double ceiling = ramp_next(&side.ceiling)[0];
        if (run->likely[n] > ceiling) side.wary_left = side.wary_samples;
        double needed = 1;
        if (side.wary_left) {
            side.wary_left--;
            needed = lower(ceiling / (WARY_MARGIN * run->at_worst[n] + 1e-30), 1);
        }
        side.gain = gain[n] = envelope_next(&side.envelope, &self->past, needed);
    }
    self->sidechain = side;
}

static void limiter_apply(limiter *self, const effect_audio *audio, int first, int count,
                          const double gain[]) {
    const int length = self->line_frames, start = self->line_at;
    for (int g = 0; g < audio->groups; g++) {
        lanes *line = self->line + g * length, *frame = audio->group[g] + first;
        for (int n = 0, at = start; n < count; n++, at = at + 1 == length ? 0 : at + 1) {
            const lanes oldest = line[at];
            line[at] = frame[n];
            frame[n] = oldest * gain[n];
        }
    }
    self->line_at = (start + count) % length;
}

static void limiter_process(void *state, const effect_audio *audio) {
    for (int first = 0; first < audio->samples; first += PEAK_RUN) {
        const int count = audio->samples - first < PEAK_RUN ? audio->samples - first : PEAK_RUN;
        peak_run run = {0};
        double gain[PEAK_RUN];
        limiter_find_peaks(state, audio, first, count, &run);
        limiter_find_gains(state, &run, count, gain);
        limiter_apply(state, audio, first, count, gain);
    }
}

static effect_gain limiter_gain(const void *state) {
    return (effect_gain){.at_rest = 1, .relative = ((const limiter *)state)->sidechain.gain};
}

const effect_kind TARGETED(limiter) = {
    .name = "limiter",
    .controls =
        {
            [LIMITER_CEILING_DB] = {"ceiling_db", KNOB},
            [LIMITER_RELEASE_MS] = {"release_ms", KNOB},
        },
    .recall_s = 0.1,
    .size = limiter_size,
    .start = limiter_start,
    .tune = limiter_tune,
    .process = limiter_process,
    .gain = limiter_gain,
};
