/* The live signal path:
 *
 *   input or playback -> meter -> chain -> bypass -> mute -> fade in and out -> ceiling -> meter
 */
#define _POSIX_C_SOURCE 200809L /* for clock_gettime */

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "analogfx.h"
#include "fade.h"
#include "level.h"
#include "stage.h"
#include "tap.h"

/* Just under full scale, so that no driver's conversion to integers can wrap round. */
#define CEILING 0.999f

/* 80 dB over full scale. The chain has the same guard, but the meters and bypass need it too. */
#define WILDEST_INPUT 1e4f

/* How much of the past a new chain hears. The history holds twice this: see history_read. */
#define WARM_SECONDS 1.0

enum { COMMAND_CAPACITY = 1024, RETIRED_CAPACITY = 64 };

struct afx_engine {
    afx_engine_config config;
    int channels;
    afx_ring *commands;

    /* The audio thread's own. */
    stage stage;
    tap tap;
    fade engaged, unmuted, running;
    uint64_t stop_frame;
    afx_command next;
    bool next_is_waiting;
    float dry[PIECE_SAMPLES], wet[PIECE_SAMPLES];

    /* Shared with the control thread: see afx_reading. */
    level_meter input[AFX_LIVE_CHANNELS], output[AFX_LIVE_CHANNELS];
    _Atomic uint64_t frames, busy_ns, clipped_samples, dropouts, block_frames;
    _Atomic bool finished;
};

/* A driver's block, whether interleaved or planar. A NULL input channel is silent. */
typedef struct {
    const float *in[AFX_LIVE_CHANNELS];
    float *out[AFX_LIVE_CHANNELS];
    size_t in_stride, out_stride;
} block;

/* ---- The audio thread ---- */

static uint64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}

/* Before the first frame it jumps, so that an engine that starts muted lets nothing through. */
static void steer(const afx_engine *e, fade *f, bool up) {
    if (atomic_load(&e->frames) == 0) *f = fade_at_rest(e->config.sample_rate_hz, up);
    fade_steer(f, up);
}

/* Returns false if the command has to wait. */
static bool obey(afx_engine *e, const afx_command *command) {
    switch (command->verb) {
    case AFX_SET:
        afx_chain_set(stage_newest(&e->stage), command->slot, command->control, command->value);
        break;
    case AFX_REPLACE: return stage_replace(&e->stage, command->chain, command->frame);
    case AFX_BYPASS: steer(e, &e->engaged, command->value == 0); break;
    case AFX_MUTE: steer(e, &e->unmuted, command->value == 0); break;
    case AFX_TAP: tap_switch(&e->tap, command->ring); break;
    case AFX_STOP:
        if (command->frame < e->stop_frame) e->stop_frame = command->frame;
        break;
    }
    return true;
}

/* Bounded, so that a busy control thread cannot hold the audio up. */
static void obey_commands(afx_engine *e) {
    for (int count = 0; count < COMMAND_CAPACITY; count++) {
        if (!e->next_is_waiting && !afx_ring_read(e->commands, &e->next, 1)) return;
        e->next_is_waiting = !obey(e, &e->next);
        if (e->next_is_waiting) return;
    }
}

/* Returns false if playback ran dry. */
static bool gather(afx_engine *e, const block *b, size_t start, size_t frames) {
    const size_t channels = (size_t)e->channels;
    bool complete = true;
    memset(e->dry, 0, frames * channels * sizeof(float));
    if (e->config.playback) complete = afx_ring_read(e->config.playback, e->dry, frames) == frames;
    for (size_t c = 0; c < channels; c++) {
        for (size_t i = 0; i < frames; i++) {
            float *sample = &e->dry[i * channels + c];
            if (b->in[c]) *sample = b->in[c][(start + i) * b->in_stride];
            if (!(fabsf(*sample) <= WILDEST_INPUT)) *sample = 0;
        }
        level_feed(&e->input[c], e->dry + c, channels, frames);
    }
    return complete;
}

/* Anything under the ceiling passes bit for bit. */
static void hold_under_ceiling(afx_engine *e, size_t samples) {
    uint64_t clipped = 0;
    for (float *sample = e->wet; sample < e->wet + samples; sample++) {
        if (fabsf(*sample) <= CEILING) continue;
        *sample = isnan(*sample) ? 0 : copysignf(CEILING, *sample);
        clipped++;
    }
    if (clipped) atomic_fetch_add(&e->clipped_samples, clipped);
}

static void scatter(afx_engine *e, const block *b, size_t start, size_t frames) {
    const size_t channels = (size_t)e->channels;
    const bool mix_down = e->channels > e->config.output_width;
    for (size_t c = 0; c < channels; c++) level_feed(&e->output[c], e->wet + c, channels, frames);
    for (int c = 0; c < e->config.output_width; c++) {
        const float *wet = e->wet + c % e->channels;
        for (size_t i = 0; i < frames; i++, wet += channels)
            b->out[c][(start + i) * b->out_stride] = mix_down ? (wet[0] + wet[1]) / 2 : wet[0];
    }
}

static void shape(afx_engine *e, size_t frames) {
    stage_process(&e->stage, e->dry, e->wet, frames);
    fade_apply(&e->engaged, e->wet, e->dry, frames, e->channels);
    fade_apply(&e->unmuted, e->wet, NULL, frames, e->channels);
    fade_apply(&e->running, e->wet, NULL, frames, e->channels);
    hold_under_ceiling(e, frames * (size_t)e->channels);
    tap_feed(&e->tap, e->wet, e->dry, frames, (size_t)e->channels);
}

static bool process(afx_engine *e, const block *b, size_t frames) {
    const uint64_t began_ns = now_ns();
    bool complete = true;
    obey_commands(e);
    for (size_t start = 0, piece; start < frames; start += piece) {
        const uint64_t played = atomic_load(&e->frames);
        piece = frames - start < PIECE_FRAMES ? frames - start : PIECE_FRAMES;
        e->running.rising = played < e->stop_frame;
        /* End the piece where the fade-out begins, so that the block size cannot move it. */
        if (e->running.rising && e->stop_frame - played < piece) piece = e->stop_frame - played;

        if (fade_is_down(&e->running)) {
            memset(e->wet, 0, sizeof e->wet);
        } else {
            complete &= gather(e, b, start, piece);
            shape(e, piece);
            atomic_store(&e->frames, played + piece);
        }
        scatter(e, b, start, piece);
    }
    if (!complete) afx_engine_note_dropout(e);
    atomic_store(&e->block_frames, frames);
    atomic_fetch_add(&e->busy_ns, now_ns() - began_ns);
    atomic_store(&e->finished, fade_is_down(&e->running));
    return !fade_is_down(&e->running);
}

static bool hears_input(const afx_engine *e) {
    return e->config.input_width > 0 && !e->config.playback;
}

bool afx_engine_process(afx_engine *e, const float *in, float *out, size_t frames) {
    block b = {.in_stride = (size_t)e->config.input_width,
               .out_stride = (size_t)e->config.output_width};
    if (in && hears_input(e))
        for (int c = 0; c < e->channels; c++) b.in[c] = in + e->config.inputs[c];
    for (int c = 0; c < e->config.output_width; c++) b.out[c] = out + c;
    return process(e, &b, frames);
}

bool afx_engine_process_planar(afx_engine *e, const float *const *in, float *const *out,
                               size_t frames) {
    block b = {.in_stride = 1, .out_stride = 1};
    if (in && hears_input(e))
        for (int c = 0; c < e->channels; c++) b.in[c] = in[e->config.inputs[c]];
    for (int c = 0; c < e->config.output_width; c++) b.out[c] = out[c];
    return process(e, &b, frames);
}

void afx_engine_note_dropout(afx_engine *e) { atomic_fetch_add(&e->dropouts, 1); }

/* ---- The control thread ---- */

static bool is_possible(const afx_engine_config *config, int channels) {
    if (channels > AFX_LIVE_CHANNELS || !(config->sample_rate_hz * FADE_SECONDS >= 1)) return false;
    for (int c = 0; c < channels && config->input_width > 0; c++)
        if (config->inputs[c] < 0 || config->inputs[c] >= config->input_width) return false;
    return config->output_width >= 1 && config->output_width <= AFX_LIVE_CHANNELS;
}

afx_engine *afx_engine_new(const afx_engine_config *config, afx_chain *chain) {
    if (!is_possible(config, afx_chain_channels(chain))) return NULL;
    afx_engine *e = calloc(1, sizeof *e);
    if (!e) return NULL;
    const double rate_hz = config->sample_rate_hz;
    e->config = *config;
    e->channels = afx_chain_channels(chain);
    e->commands = afx_ring_new(sizeof(afx_command), COMMAND_CAPACITY);
    e->stage.retired = afx_ring_new(sizeof(afx_chain *), RETIRED_CAPACITY);
    if (!e->commands || !e->stage.retired ||
        !history_start(&e->stage.input, (size_t)e->channels,
                       2 * (size_t)(WARM_SECONDS * rate_hz))) {
        afx_engine_free(e);
        return NULL;
    }
    e->stage.playing = chain;
    e->stage.crossfade = e->engaged = e->unmuted = fade_at_rest(rate_hz, true);
    e->running = fade_at_rest(rate_hz, false);
    e->running.rising = true;
    e->stop_frame = UINT64_MAX;
    return e;
}

void afx_engine_free(afx_engine *e) {
    if (!e) return;
    afx_ring_free(e->commands);
    afx_ring_free(e->stage.retired);
    free(e->stage.input.samples);
    free(e);
}

bool afx_engine_post(afx_engine *e, const afx_command *command) {
    return afx_ring_write(e->commands, command, 1) == 1;
}

uint64_t afx_engine_warm(const afx_engine *e, afx_chain *chain) {
    const history *input = &e->stage.input;
    float scratch[PIECE_SAMPLES];
    uint64_t frame = 0;
    /* Bounded, since the input may outrun this thread. The audio thread does what is left. */
    for (size_t done = 0; done < input->capacity; done += PIECE_FRAMES)
        if (replay(input, chain, &frame, scratch, PIECE_FRAMES) < PIECE_FRAMES) break;
    return frame;
}

afx_chain *afx_engine_take_retired(afx_engine *e) {
    afx_chain *chain = NULL;
    afx_ring_read(e->stage.retired, &chain, 1);
    return chain;
}

afx_reading afx_engine_take_reading(afx_engine *e) {
    /* `finished` is read first, so that a finished reading holds the final peaks and totals. */
    afx_reading reading = {.finished = atomic_load(&e->finished)};
    reading.frames = atomic_load(&e->frames);
    reading.busy_ns = atomic_load(&e->busy_ns);
    reading.clipped_samples = atomic_load(&e->clipped_samples);
    reading.dropouts = atomic_load(&e->dropouts);
    reading.block_frames = atomic_load(&e->block_frames);
    for (int c = 0; c < e->channels; c++) {
        reading.input[c] = level_take(&e->input[c]);
        reading.output[c] = level_take(&e->output[c]);
    }
    return reading;
}
