/* Which of the driver's input channels the chain hears, and how loud. For the audio thread. */
#ifndef AFX_ENGINE_INLET_H
#define AFX_ENGINE_INLET_H

#include <string.h>

#include "analogfx.h"
#include "dsp/fade.h"
#include "dsp/glide.h"

/* 80 dB over full scale. The chain has the same guard, but the meters and bypass need it too. */
#define WILDEST_INPUT 1e4f

static inline float tamed(float sample) { return fabsf(sample) <= WILDEST_INPUT ? sample : 0; }

/* A driver's input, whether interleaved or planar. With neither, it is silent. */
typedef struct {
    const float *interleaved;
    const float *const *planar;
    size_t width;
} driver_input;

/* Always finite. */
static inline float input_sample(const driver_input *in, int channel, size_t frame) {
    float sample = 0;
    if (in->interleaved) sample = in->interleaved[frame * in->width + (size_t)channel];
    if (in->planar && in->planar[channel]) sample = in->planar[channel][frame];
    return tamed(sample);
}

/* The driver's channel for each of the chain's. */
typedef struct {
    int channel[AFX_LIVE_CHANNELS];
} socket_choice;

typedef struct {
    socket_choice old, heard, wanted;
    fade crossfade; /* from `old` to `heard` */
    glide trim;     /* a gain, which ticks once a frame */
    glide_pace pace;
} inlet;

static inline inlet inlet_at_rest(const afx_engine_config *config) {
    inlet i = {.crossfade = fade_at_rest(config->sample_rate_hz, true),
               .pace = glide_pace_for(1 / config->sample_rate_hz)};
    memcpy(i.wanted.channel, config->inputs, sizeof i.wanted.channel);
    i.heard = i.wanted;
    glide_jump(&i.trim, 1);
    return i;
}

static inline void inlet_choose(inlet *i, const int channels[], bool at_once) {
    memcpy(i->wanted.channel, channels, sizeof i->wanted.channel);
    if (at_once) i->heard = i->wanted;
}

static inline void inlet_trim(inlet *i, double gain, bool at_once) {
    glide_to(&i->trim, gain, i->pace);
    if (at_once) glide_finish(&i->trim);
}

/* A crossfade under way runs its course before the next begins. */
static inline void inlet_read(inlet *i, const driver_input *in, size_t start, float *audio,
                              size_t frames, int channels) {
    for (size_t frame = start; frame < start + frames; frame++) {
        if (fade_is_up(&i->crossfade) && memcmp(&i->heard, &i->wanted, sizeof i->heard)) {
            i->old = i->heard;
            i->heard = i->wanted;
            i->crossfade.position = 0;
        }
        const float share = fade_is_up(&i->crossfade) ? 1 : fade_next(&i->crossfade);
        for (int c = 0; c < channels; c++, audio++) {
            *audio = input_sample(in, i->heard.channel[c], frame);
            if (share < 1)
                *audio = share * *audio + (1 - share) * input_sample(in, i->old.channel[c], frame);
        }
    }
}

/* At 0 dB it changes no bit. */
static inline void inlet_apply_trim(inlet *i, float *audio, size_t frames, int channels) {
    for (size_t frame = 0; frame < frames; frame++) {
        if (!glide_tick(&i->trim, i->pace) && i->trim.value == 1) return;
        for (int c = 0; c < channels; c++) *audio++ *= (float)i->trim.value;
    }
}

#endif
