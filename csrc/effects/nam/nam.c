/* A Neural Amp Modeler capture. Each channel has a network of its own:
 *
 *     in - drive - inner rate ( network - less its resting output ) - DC filter - level - out
 *
 * With the resting output taken off at once, every filter starts at rest, and nothing thumps. */
#include "dsp/fastmath.h"
#include "dsp/glide.h"
#include "dsp/inner_rate.h"
#include "effects/effect.h"
#include "network.h"
#include "system/aligned.h"

enum { LEVELS = FIRST_OWN_CONTROL, INTERFACE_DBU, DC_FILTER };
enum { NORMALIZED, CALIBRATED, RAW };
enum { PIECE_FRAMES = 64, LINE_BYTES = 64 };

#define DC_FILTER_HZ 5.0

/* The effect's data starts with this. A network and an inner_rate_plan follow. */
typedef struct {
    double normalizing_db;
    double input_dbu, output_dbu; /* of full scale; NaN if the file does not say */
    float resting_output;
    uint32_t network_bytes;
    uint32_t unused[8]; /* aligns the network */
} amplifier;

/* One channel. After the network's state comes an inner_rate. */
typedef struct {
    ramp drive, level, filtered;
    double offset; /* the DC beyond the resting output */
    lanes network[];
} voice;

/* Mono has room for two voices, so that an edit which makes the chain stereo keeps the state. */
typedef struct {
    int channels;
    size_t converter_at, voice_bytes;
    lanes voices[];
} nam;

typedef struct {
    voice *voice;
    const amplifier *amp;
} voice_at_work;

static const network *network_of(const amplifier *amp) { return (const network *)(amp + 1); }

static const inner_rate_plan *rates_of(const amplifier *amp) {
    return (const inner_rate_plan *)((const char *)network_of(amp) + amp->network_bytes);
}

static size_t whole_lines(size_t bytes) {
    return (bytes + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
}

static size_t converter_at(const amplifier *amp) {
    return sizeof(voice) + network_state_bytes(network_of(amp), amp->network_bytes);
}

static size_t voice_bytes(const amplifier *amp) {
    return whole_lines(converter_at(amp) + inner_rate_bytes(rates_of(amp)));
}

static voice *voice_of(nam *self, int channel) {
    return (voice *)((char *)self->voices + (size_t)channel * self->voice_bytes);
}

static bool nam_size(const effect_setup *setup, effect_size *size) {
    const amplifier *amp = setup->data;
    if (setup->data_bytes < sizeof *amp) return false;
    const size_t left = setup->data_bytes - sizeof *amp;
    if (left < amp->network_bytes || !network_state_bytes(network_of(amp), amp->network_bytes))
        return false;
    if (!inner_rate_plan_fits(rates_of(amp), left - amp->network_bytes)) return false;
    const size_t voices = setup->channels < 2 ? 2 : (size_t)setup->channels;
    size->state_bytes = sizeof(nam) + voices * voice_bytes(amp);
    size->latency_frames = rates_of(amp)->latency_frames;
    return true;
}

static void nam_start(void *state, const effect_setup *setup) {
    nam *self = state;
    self->channels = 1;
    self->converter_at = converter_at(setup->data);
    self->voice_bytes = voice_bytes(setup->data);
    network_start(voice_of(self, 0)->network, network_of(setup->data));
}

static double known_db(double gain_db) { return isnan(gain_db) ? 0 : gain_db; }

static void nam_tune(void *state, const effect_setup *setup, const double control[],
                     int ramp_samples) {
    nam *self = state;
    for (int c = self->channels; c < setup->channels; c++)
        memcpy(voice_of(self, c), voice_of(self, 0), self->voice_bytes);
    self->channels = setup->channels;

    const amplifier *amp = setup->data;
    double drive_db = 0, level_db = control[LEVELS] == NORMALIZED ? amp->normalizing_db : 0;
    if (control[LEVELS] == CALIBRATED) {
        drive_db = known_db(control[INTERFACE_DBU] - amp->input_dbu);
        level_db = known_db(amp->output_dbu - control[INTERFACE_DBU]);
    }
    for (int c = 0; c < setup->channels; c++) {
        voice *each = voice_of(self, c);
        ramp_to(&each->drive, from_db(drive_db), ramp_samples);
        ramp_to(&each->level, from_db(level_db), ramp_samples);
        ramp_to(&each->filtered, control[DC_FILTER], ramp_samples);
    }
}

static void amplify(void *context, float *samples, int count) {
    const voice_at_work *work = context;
    const float resting_output = work->amp->resting_output;
    network_process(work->voice->network, network_of(work->amp), samples, count);
    for (int n = 0; n < count; n++) samples[n] -= resting_output;
}

static void play(nam *self, const effect_setup *setup, int channel, lanes *frames, int count) {
    const amplifier *amp = setup->data;
    const int lane = channel % LANES;
    voice *own = voice_of(self, channel);
    float samples[PIECE_FRAMES];

    ramp drive = own->drive;
    for (int n = 0; n < count; n++) samples[n] = (float)(ramp_next(&drive)[0] * frames[n][lane]);
    own->drive = drive;

    inner_rate *converter = (inner_rate *)((char *)own + self->converter_at);
    inner_rate_run(rates_of(amp), converter, samples, count, amplify, &(voice_at_work){own, amp});

    const double leak = 2 * PI * DC_FILTER_HZ / setup->rate_hz, rest = amp->resting_output;
    ramp level = own->level, filtered = own->filtered;
    double offset = own->offset;
    for (int n = 0; n < count; n++) {
        const double share = ramp_next(&filtered)[0];
        offset = (1 - leak) * offset + leak * samples[n];
        frames[n][lane] = ramp_next(&level)[0] * (samples[n] - share * offset + (1 - share) * rest);
    }
    own->level = level, own->filtered = filtered, own->offset = offset;
}

static void nam_process(void *state, const effect_audio *audio) {
    for (int c = 0; c < audio->setup->channels; c++) {
        for (int done = 0; done < audio->samples; done += PIECE_FRAMES) {
            const int left = audio->samples - done;
            play(state, audio->setup, c, audio->group[c / LANES] + done,
                 left < PIECE_FRAMES ? left : PIECE_FRAMES);
        }
    }
}

const effect_kind TARGETED(nam) = {
    .name = "nam",
    .controls =
        {
            [LEVELS] = {"levels", SWITCH},
            [INTERFACE_DBU] = {"interface_dbu", KNOB},
            [DC_FILTER] = {"dc_filter", KNOB},
        },
    /* With the time that waking and fading in take, that is more than the usual models remember.
     * Any more would make waking cost four times what playing does, and not three. */
    .recall_s = 0.075,
    .size = nam_size,
    .start = nam_start,
    .tune = nam_tune,
    .process = nam_process,
};

int TARGETED(nam_try)(void *packed, size_t bytes, float *samples, int count, bool keep) {
    network *net = packed;
    const size_t state_bytes = whole_lines(network_state_bytes(net, bytes));
    if (!state_bytes) return AFX_REFUSED;
    void *state = aligned_new(LINE_BYTES, state_bytes);
    if (!state) return AFX_NO_MEMORY;
    network_start(memset(state, 0, state_bytes), net);
    network_process(state, net, samples, count);
    if (keep && net->family == RECURRENT) lstm_keep_start((lstm *)net->plan, state);
    aligned_free(state);
    return 0;
}
