/* The live signal path, on the audio thread:
 *
 *   socket or playback -> trim -> meter -> chain -> bypass -> mute -> fades -> ceiling -> meter
 */
#include "engine.h"

#include <string.h>

#include "clock.h"

/* Just under full scale, so that no driver's conversion to integers can wrap round. */
#define CEILING 0.999f

/* A driver's block, whether interleaved or planar. */
typedef struct {
    driver_input in;
    float *out[AFX_LIVE_CHANNELS];
    size_t out_stride;
} block;

static bool is_fresh(const afx_engine *e) { return atomic_load(&e->frames) == 0; }

/* Before the first frame it jumps, so that an engine that starts muted lets nothing through. */
static void steer(const afx_engine *e, fade *f, bool up) {
    if (is_fresh(e)) *f = fade_at_rest(e->config.sample_rate_hz, up);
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
    case AFX_INPUTS: inlet_choose(&e->inlet, command->inputs, is_fresh(e)); break;
    case AFX_TRIM: inlet_trim(&e->inlet, command->value, is_fresh(e)); break;
    case AFX_TAP: tap_switch(&e->tap, command->ring, command->value == 2 ? 2 : 1); break;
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

/* Keep the input, and put playback in its place: what returns is never sent out again.
 * Between two sends there is silence, and nothing is kept. */
static void exchange(afx_engine *e, size_t frames) {
    const size_t queued = afx_ring_readable(e->config.playback);
    const size_t sent = queued < frames ? queued : frames;
    afx_ring_write(e->config.returns, e->dry, sent);
    memset(e->dry, 0, frames * (size_t)e->channels * sizeof(float));
    afx_ring_read(e->config.playback, e->dry, sent);
}

static void meter_sockets(afx_engine *e, const driver_input *in, size_t start, size_t frames) {
    float samples[PIECE_FRAMES];
    for (int c = 0; c < e->metered_sockets; c++) {
        for (size_t i = 0; i < frames; i++) samples[i] = input_sample(in, c, start + i);
        level_feed(&e->sockets[c], samples, 1, frames);
    }
}

/* Returns false if playback ran dry. */
static bool read_playback(afx_engine *e, size_t frames) {
    const size_t samples = frames * (size_t)e->channels;
    memset(e->dry, 0, samples * sizeof(float));
    const bool complete = afx_ring_read(e->config.playback, e->dry, frames) == frames;
    for (size_t i = 0; i < samples; i++) e->dry[i] = tamed(e->dry[i]);
    return complete;
}

/* Likewise. */
static bool gather(afx_engine *e, const block *b, size_t start, size_t frames) {
    const size_t channels = (size_t)e->channels;
    bool complete = true;
    if (e->config.playback && !e->config.returns) {
        complete = read_playback(e, frames);
    } else {
        meter_sockets(e, &b->in, start, frames);
        inlet_read(&e->inlet, &b->in, start, e->dry, frames, e->channels);
    }
    inlet_apply_trim(&e->inlet, e->dry, frames, e->channels);
    for (size_t c = 0; c < channels; c++) level_feed(&e->input[c], e->dry + c, channels, frames);
    if (e->config.returns) exchange(e, frames);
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
    const size_t channels = (size_t)e->wet_channels;
    const bool mix_down = e->wet_channels > (atomic_load(&e->mono) ? 1 : e->config.output_width);
    for (size_t c = 0; c < channels; c++) level_feed(&e->output[c], e->wet + c, channels, frames);
    for (int c = 0; c < e->config.output_width && b->out[c]; c++) {
        const float *wet = e->wet + (mix_down ? 0 : c % e->wet_channels);
        for (size_t i = 0; i < frames; i++, wet += channels)
            b->out[c][(start + i) * b->out_stride] = mix_down ? (wet[0] + wet[1]) / 2 : wet[0];
    }
}

static void shape(afx_engine *e, size_t frames) {
    const int channels = e->wet_channels;
    float *bypassed = fade_is_up(&e->engaged) ? NULL : e->bypassed;
    stage_hush(&e->stage, fade_is_down(&e->unmuted));
    stage_process(&e->stage, e->dry, e->wet, bypassed, frames);
    fade_apply(&e->engaged, e->wet, bypassed, frames, channels);
    fade_apply(&e->unmuted, e->wet, NULL, frames, channels);
    fade_apply(&e->running, e->wet, NULL, frames, channels);
    hold_under_ceiling(e, frames * (size_t)channels);
    if (e->config.monitor) afx_ring_write(e->config.monitor, e->wet, frames);
    tap_feed(&e->tap, e->wet, (size_t)channels, e->dry, (size_t)e->channels, frames);
}

static bool process(afx_engine *e, const block *b, size_t frames) {
    const uint64_t began_ns = afx_now_ns();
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
    afx_engine_time_block(e, frames, (double)began_ns / 1e9);
    atomic_store(&e->block_frames, frames);
    atomic_fetch_add(&e->busy_ns, afx_now_ns() - began_ns);
    atomic_store(&e->finished, fade_is_down(&e->running));
    return !fade_is_down(&e->running);
}

static bool hears_input(const afx_engine *e) {
    return e->config.input_width > 0 && (!e->config.playback || e->config.returns);
}

bool afx_engine_process(afx_engine *e, const float *in, float *out, size_t frames) {
    block b = {.out_stride = (size_t)e->config.output_sockets};
    if (out && e->config.output_sockets > e->config.output_width)
        memset(out, 0, frames * b.out_stride * sizeof(float));
    if (hears_input(e))
        b.in = (driver_input){.interleaved = in, .width = (size_t)e->config.input_width};
    for (int c = 0; out && c < e->config.output_width; c++) b.out[c] = out + e->config.outputs[c];
    return process(e, &b, frames);
}

bool afx_engine_process_planar(afx_engine *e, const float *const *in, float *const *out,
                               size_t frames) {
    block b = {.out_stride = 1};
    if (hears_input(e)) b.in.planar = in;
    for (int c = 0; c < e->config.output_width; c++) b.out[c] = out[c];
    return process(e, &b, frames);
}

void afx_engine_set_mono(afx_engine *e, bool mono) { atomic_store(&e->mono, mono); }

void afx_engine_note_dropout(afx_engine *e) { atomic_fetch_add(&e->dropouts, 1); }

void afx_engine_infer_dropouts(afx_engine *e, double buffer_s) {
    atomic_store(&e->buffer_s, buffer_s);
}

void afx_engine_time_block(afx_engine *e, size_t frames, double now_s) {
    const double buffer_s = atomic_load(&e->buffer_s);
    const double block_s = (double)frames / e->config.sample_rate_hz;
    if (buffer_s > 0 &&
        lag_shows_loss(&e->lag, now_s, block_s, buffer_s, atomic_load(&e->dropouts)))
        afx_engine_note_dropout(e);
}
