/* The live engine's memory, and all else that the control thread does with it. */
#include <stdlib.h>

#include "engine.h"

/* The most of the past that a new chain can hear. The history holds twice this: see history_read.
 */
#define WARM_SECONDS 1.0

static bool is_possible(const afx_engine_config *config, const afx_chain *chain) {
    const int channels = chain->channels;
    if (chain->output_channels < channels) return false;
    if (channels > AFX_LIVE_CHANNELS || !(config->sample_rate_hz * FADE_SECONDS >= 1)) return false;
    if (config->returns && !config->playback) return false;
    for (int c = 0; c < channels && config->input_width > 0; c++)
        if (config->inputs[c] < 0 || config->inputs[c] >= config->input_width) return false;
    if (config->output_width < 1 || config->output_width > AFX_LIVE_CHANNELS) return false;
    for (int c = 0; c < config->output_width && config->output_sockets; c++)
        if (config->outputs[c] < 0 || config->outputs[c] >= config->output_sockets) return false;
    return true;
}

afx_engine *afx_engine_new(const afx_engine_config *config, afx_chain *chain) {
    if (!is_possible(config, chain)) return NULL;
    afx_engine *e = calloc(1, sizeof *e);
    if (!e) return NULL;
    const double rate_hz = config->sample_rate_hz;
    e->config = *config;
    if (!config->output_sockets) {
        e->config.output_sockets = config->output_width;
        for (int c = 0; c < config->output_width; c++) e->config.outputs[c] = c;
    }
    e->channels = chain->channels;
    e->wet_channels = chain->output_channels;
    e->metered_sockets =
        config->input_width < AFX_METERED_SOCKETS ? config->input_width : AFX_METERED_SOCKETS;
    e->inlet = inlet_at_rest(config);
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
    e->running = fade_towards(rate_hz, true, 0);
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

uint64_t afx_engine_warm(const afx_engine *e, afx_chain *chain, size_t frames) {
    const history *input = &e->stage.input;
    const uint64_t now = atomic_load(&input->end);
    uint64_t frame = now > frames ? now - frames : 0;
    chain_hush(chain, true); /* it must not echo what was played before it came */
    /* Bounded, since the input may outrun this thread. The audio thread does what is left. */
    for (size_t done = 0; done < 2 * frames && done < input->capacity; done += PIECE_FRAMES)
        if (replay(input, chain, &frame, PIECE_FRAMES) < PIECE_FRAMES) break;
    return frame;
}

void afx_engine_latest_input(const afx_engine *e, float *audio, size_t frames) {
    const history *input = &e->stage.input;
    const uint64_t now = atomic_load(&input->end);
    size_t kept = frames < input->capacity / 2 ? frames : input->capacity / 2;
    if (kept > now) kept = (size_t)now;
    history_copy(input, now - kept, audio + (frames - kept) * input->channels, kept);
}

uint64_t afx_engine_recall(const afx_engine *e, uint64_t frame, float *audio, size_t frames) {
    if (frame + frames > atomic_load(&e->stage.input.end)) return 0;
    return history_read(&e->stage.input, &frame, audio, frames) == frames ? frame : 0;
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
    for (int c = 0; c < e->channels; c++) reading.input[c] = level_take(&e->input[c]);
    for (int c = 0; c < e->wet_channels; c++) reading.output[c] = level_take(&e->output[c]);
    for (int c = 0; c < e->metered_sockets; c++) reading.sockets[c] = level_take(&e->sockets[c]);
    return reading;
}

uint64_t afx_engine_block_frames(const afx_engine *e) { return atomic_load(&e->block_frames); }
