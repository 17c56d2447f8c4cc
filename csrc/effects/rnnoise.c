/* `denoise` with `method: rnnoise`. Each channel goes through Xiph's RNNoise library, at 48 kHz:
 *
 *     in -+- inner rate ( undo its high-pass - frames - RNNoise ) -+- out
 *         +- as late, and `reduction_db` down ---------------------+
 *
 * analogfx/_models/rnnoise.py loads the library. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "dsp/inner_rate.h"
#include "effects/effect.h"

enum { RNNOISE_REDUCTION_DB = FIRST_OWN_CONTROL };
enum { FRAME_SAMPLES = 480, MOST_FIXED_BYTES = 4064, PIECE_FRAMES = 32 };

#define FULL_SCALE 32768.0

/* The effect's data starts with this. An inner_rate_plan follows. */
typedef struct {
    union {
        float (*process_frame)(void *state, float *out, const float *in);
        uint64_t address;
    };
    uint32_t fingerprint, state_bytes, fixed_bytes, unused[3];
    unsigned char fixed[MOST_FIXED_BYTES];
} rnnoise_library;

/* One channel. After the library's state come an inner_rate and the dry line. */
typedef struct {
    ramp floor;
    double low[2]; /* see undo_highpass */
    float filling[FRAME_SAMPLES], cleaned[FRAME_SAMPLES];
    int filled, dry_at;
    uint32_t fingerprint;
    lanes network[];
} voice;

/* Mono has room for two voices, so that an edit which makes the chain stereo keeps the state. */
typedef struct {
    int channels;
    lanes voices[];
} rnnoise;

typedef struct {
    size_t converter_at, dry_line_at, bytes;
} voice_layout;

typedef struct {
    voice *voice;
    const rnnoise_library *library;
} voice_at_work;

static const inner_rate_plan *plan_of(const rnnoise_library *library) {
    return (const inner_rate_plan *)(library + 1);
}

static size_t whole_lanes(size_t bytes) {
    return (bytes + sizeof(lanes) - 1) / sizeof(lanes) * sizeof(lanes);
}

static voice_layout layout_of(const rnnoise_library *library) {
    const inner_rate_plan *plan = plan_of(library);
    voice_layout layout = {.converter_at = sizeof(voice) + whole_lanes(library->state_bytes)};
    layout.dry_line_at = layout.converter_at + inner_rate_bytes(plan);
    layout.bytes = whole_lanes(layout.dry_line_at + (size_t)plan->latency_frames * sizeof(float));
    return layout;
}

static voice *voice_of(rnnoise *self, const effect_setup *setup, int channel) {
    return (voice *)((char *)self->voices + (size_t)channel * layout_of(setup->data).bytes);
}

static bool rnnoise_size(const effect_setup *setup, effect_size *size) {
    const rnnoise_library *library = setup->data;
    if (setup->data_bytes < sizeof *library || !library->process_frame) return false;
    if (!inner_rate_plan_fits(plan_of(library), setup->data_bytes - sizeof *library)) return false;
    const size_t voices = setup->channels < 2 ? 2 : (size_t)setup->channels;
    size->state_bytes = sizeof(rnnoise) + voices * layout_of(library).bytes;
    size->latency_frames = plan_of(library)->latency_frames;
    return size->latency_frames > 0;
}

static void rnnoise_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    rnnoise *self = state;
    if (self->channels == 1 && setup->channels == 2)
        memcpy(voice_of(self, setup, 1), voice_of(self, setup, 0), layout_of(setup->data).bytes);
    self->channels = setup->channels;

    const double floor = from_db(-control[RNNOISE_REDUCTION_DB]);
    for (int c = 0; c < setup->channels; c++)
        ramp_to(&voice_of(self, setup, c)->floor, floor, ramp_samples);
}

/* RNNoise starts with a high-pass at 24 Hz, which turns a voice's lowest harmonics by up to 20
 * degrees against the dry signal. This cancels its poles, and puts two at 3 Hz in their place. */
INLINE double undo_highpass(double low[2], double x) {
    const double pole = 1 - 2 * PI * 3 / 48000, y = x + low[0];
    low[0] = low[1] - 1.99599f * x + 2 * pole * y;
    low[1] = 0.996f * x - pole * pole * y;
    return y;
}

/* The library's state starts with addresses, and this one may come from another process's pickle.
 * So they are written anew for each frame. Another build's state is dropped. */
static void clean_frame(voice *self, const rnnoise_library *library) {
    if (self->fingerprint != library->fingerprint) memset(self->network, 0, library->state_bytes);
    self->fingerprint = library->fingerprint;
    memcpy(self->network, library->fixed, library->fixed_bytes);
    library->process_frame(self->network, self->cleaned, self->filling);
}

static void clean(void *context, float *samples, int count) {
    const voice_at_work *work = context;
    voice *self = work->voice;
    for (int n = 0; n < count; n++) {
        self->filling[self->filled] = (float)undo_highpass(self->low, FULL_SCALE * samples[n]);
        if (++self->filled == FRAME_SAMPLES) {
            clean_frame(self, work->library);
            self->filled = 0;
        }
        samples[n] = self->cleaned[self->filled] * (float)(1 / FULL_SCALE);
    }
}

static void voice_process(voice *self, const rnnoise_library *library, lanes *frames, int lane,
                          int count) {
    const inner_rate_plan *plan = plan_of(library);
    const voice_layout layout = layout_of(library);
    inner_rate *converter = (inner_rate *)((char *)self + layout.converter_at);
    float *dry_line = (float *)((char *)self + layout.dry_line_at);

    float wet[PIECE_FRAMES];
    for (int n = 0; n < count; n++) wet[n] = (float)frames[n][lane];
    inner_rate_run(plan, converter, wet, count, clean, &(voice_at_work){self, library});
    for (int n = 0; n < count; n++) {
        const double dry = dry_line[self->dry_at], floor = ramp_next(&self->floor)[0];
        dry_line[self->dry_at] = (float)frames[n][lane];
        if (++self->dry_at == plan->latency_frames) self->dry_at = 0;
        frames[n][lane] = floor * dry + (1 - floor) * wet[n];
    }
}

static void rnnoise_process(void *state, const effect_audio *audio) {
    const effect_setup *setup = audio->setup;
    for (int c = 0; c < setup->channels; c++) {
        for (int done = 0; done < audio->samples; done += PIECE_FRAMES) {
            const int left = audio->samples - done;
            voice_process(voice_of(state, setup, c), setup->data, audio->group[c / LANES] + done,
                          c % LANES, left < PIECE_FRAMES ? left : PIECE_FRAMES);
        }
    }
}

const effect_kind TARGETED(rnnoise) = {
    .name = "rnnoise",
    .controls = {[RNNOISE_REDUCTION_DB] = {"reduction_db", KNOB}},
    .size = rnnoise_size,
    .tune = rnnoise_tune,
    .process = rnnoise_process,
};
