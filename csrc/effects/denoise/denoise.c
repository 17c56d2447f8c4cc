/* Turns steady noise down, in overlapping frames of each channel's spectrum.
 *
 * A frame looks far back, to tell a voice's harmonics and hum apart. Only its last two hops are
 * played, so only they are delay (Mauler and Martin 2007). */
#include "dsp/fft.h"
#include "dsp/glide.h"
#include "effects/effect.h"
#include "suppressor.h"

enum { DENOISE_REDUCTION_DB = FIRST_OWN_CONTROL };

#define HOP_S 0.009

/* The state is this, the FFT's plan, what the channels share, and then each channel. Places are
 * counted in octets, from `memory` or from the channel's start. */
typedef struct {
    int hop, frame, size; /* samples: between frames, in one, and in its transform */
    int analysis, synthesis, data, work, channels, channel_octets;
    int heard, playing, overlap, bins;
    int channels_in_use;
    int filled; /* samples of this hop */
    float bin_hz, least_gain;
    octet memory[];
} denoise;

static int take_octets(int *end, size_t bytes) {
    const int start = *end;
    *end += (int)((bytes + sizeof(octet) - 1) / sizeof(octet));
    return start;
}

static denoise denoise_lay_out(double rate_hz) {
    denoise self = {.hop = 8 * (int)round(HOP_S * rate_hz / 8), .size = FFT_SMALLEST};
    self.frame = FRAME_HOPS * self.hop;
    while (self.size < self.frame) self.size *= 2;
    self.bin_hz = (float)(rate_hz / self.size);
    const size_t hop_bytes = self.hop * sizeof(float), size_bytes = self.size * sizeof(float);

    take_octets(&self.channels, fft_plan_bytes(self.size));
    self.analysis = take_octets(&self.channels, self.frame * sizeof(float));
    self.synthesis = take_octets(&self.channels, 2 * hop_bytes);
    self.data = take_octets(&self.channels, size_bytes);
    self.work = take_octets(&self.channels, size_bytes);

    take_octets(&self.channel_octets, sizeof(suppressor));
    self.heard = take_octets(&self.channel_octets, self.frame * sizeof(float));
    self.playing = take_octets(&self.channel_octets, hop_bytes);
    self.overlap = take_octets(&self.channel_octets, hop_bytes);
    self.bins = take_octets(&self.channel_octets, self.size / 16 * sizeof(bins));
    return self;
}

static octet *denoise_channel(denoise *self, int c) {
    return self->memory + self->channels + c * self->channel_octets;
}

static spectrum denoise_spectrum(const denoise *self, octet *own) {
    return (spectrum){(bins *)(own + self->bins), self->size / 16, self->bin_hz};
}

static bool denoise_size(const effect_setup *setup, effect_size *size) {
    const denoise plan = denoise_lay_out(setup->rate_hz);
    const size_t room = setup->channels > 2 ? setup->channels : 2; /* mono may be widened */
    const size_t octets = plan.channels + room * plan.channel_octets;
    size->state_bytes = sizeof(denoise) + octets * sizeof(octet);
    size->latency_frames = 2 * plan.hop;
    return setup->oversample == 1;
}

/* Over the last two hops, the two windows multiply to a Hann window, whose overlaps add to 1. */
static void denoise_make_windows(denoise *self) {
    float *analysis = (float *)(self->memory + self->analysis);
    float *synthesis = (float *)(self->memory + self->synthesis);
    const int rise = self->frame - self->hop, unplayed = rise - self->hop;
    for (int n = 0; n < self->frame; n++) {
        const double at = n + 0.5, quarters = n < rise ? at / rise : 1 + (at - rise) / self->hop;
        analysis[n] = (float)sin(PI / 2 * quarters);
        if (n < unplayed) continue;
        const double root_hann = sin(PI / 2 * (at - unplayed) / self->hop);
        synthesis[n - unplayed] = (float)(root_hann * root_hann / analysis[n] / self->size);
    }
}

static void denoise_start(void *state, const effect_setup *setup) {
    denoise *self = state;
    *self = denoise_lay_out(setup->rate_hz);
    fft_plan_for((fft_plan *)self->memory, self->size);
    denoise_make_windows(self);
    self->channels_in_use = setup->channels;
    for (int c = 0; c < setup->channels; c++) {
        octet *own = denoise_channel(self, c);
        suppressor_start((suppressor *)own, denoise_spectrum(self, own));
    }
}

/* The overlap of the frames smooths the knob's steps. */
static void denoise_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    (void)ramp_samples;
    denoise *self = state;
    if (setup->channels > self->channels_in_use)
        memcpy(denoise_channel(self, 1), denoise_channel(self, 0),
               self->channel_octets * sizeof(octet));
    self->channels_in_use = setup->channels;
    self->least_gain = (float)from_db(-control[DENOISE_REDUCTION_DB]);
}

static bool is_silent(const octet *samples, int count) {
    octet sum = {0};
    for (int k = 0; k < count; k++) sum += octet_abs(samples[k]);
    return total_of(sum) < 1e-9f;
}

static void denoise_frame(denoise *self, octet *own) {
    const int hop = self->hop / 8, frame = self->frame / 8;
    const fft_plan *plan = (const fft_plan *)self->memory;
    const octet *analysis = self->memory + self->analysis;
    const octet *synthesis = self->memory + self->synthesis;
    octet *data = self->memory + self->data, *work = self->memory + self->work;
    octet *heard = own + self->heard, *playing = own + self->playing,
          *overlap = own + self->overlap;

    const bool hop_is_silent = is_silent(heard + frame - hop, hop);
    for (int k = 0; k < frame; k++) data[k] = heard[k] * analysis[k];
    memset(data + frame, 0, (self->size - self->frame) * sizeof(float));
    memmove(heard, heard + hop, (frame - hop) * sizeof(octet));

    fft_forward(plan, data, work);
    suppressor_filter((suppressor *)own, denoise_spectrum(self, own), data, data + self->size / 16,
                      work, hop_is_silent, self->least_gain);
    fft_inverse(plan, data, work);

    const octet *played = data + frame - 2 * hop;
    for (int k = 0; k < hop; k++) {
        playing[k] = overlap[k] + played[k] * synthesis[k];
        overlap[k] = played[hop + k] * synthesis[hop + k];
    }
}

static void denoise_process(void *state, const effect_audio *audio) {
    denoise *self = state;
    for (int done = 0; done < audio->samples;) {
        const int room = self->hop - self->filled, left = audio->samples - done;
        const int samples = left < room ? left : room;
        for (int c = 0; c < audio->setup->channels; c++) {
            octet *own = denoise_channel(self, c);
            float *heard = (float *)(own + self->heard) + self->frame - room;
            const float *playing = (float *)(own + self->playing) + self->filled;
            double *sample = (double *)(audio->group[c / LANES] + done) + c % LANES;
            for (int n = 0; n < samples; n++, sample += LANES) {
                heard[n] = (float)*sample;
                *sample = playing[n];
            }
            if (samples == room) denoise_frame(self, own);
        }
        self->filled = (self->filled + samples) % self->hop;
        done += samples;
    }
}

const effect_kind TARGETED(denoise) = {
    .name = "denoise",
    .controls = {[DENOISE_REDUCTION_DB] = {"reduction_db", KNOB}},
    .size = denoise_size,
    .start = denoise_start,
    .tune = denoise_tune,
    .process = denoise_process,
};
