/* Carries an input to an output that has another rate and another clock:
 *
 *   input's thread -> ring -> resampler -> output's thread
 *
 * A servo trims the resampler's ratio so that the backlog in the ring holds steady. The ring fills
 * in whole blocks, so the servo counts what the input has heard since its last one as well.
 */
#include <stdatomic.h>

#include "analogfx.h"
#include "resampler.h"

#define MARGIN_S 0.004       /* of backlog, for a callback that comes late */
#define MOST_GROWTH_S 0.1    /* that underruns may add to the backlog */
#define SURPLUS_S 0.02       /* more backlog than is wanted by this much... */
#define SURPLUS_LASTS_S 0.25 /* ...for this long is an overrun, and no mere burst of callbacks */
#define SEAM_S 0.005         /* the fade on each side of a gap */
#define DEAD_S 3.0           /* with no input */

/* The servo is slow, so that the callbacks' jitter is not heard as a waver in pitch. */
#define SERVO_RAD_S 0.4
#define SERVO_DAMPING 0.8
#define SMOOTHING_RAD_S 5.0
#define MOST_TRIM 0.01

struct afx_bridge {
    afx_bridge_config config;
    afx_ring *ring;

    /* The input's thread writes these. */
    uint64_t written;
    _Atomic double origin; /* by time t the input has heard origin + t * rate frames */
    _Atomic bool overflowed;

    /* The output's thread writes these. Backlogs are in frames of input. */
    _Atomic double wanted_backlog;
    double most_backlog;
    resampler resampler;
    uint64_t taken;
    double phase;
    bool flowing;
    double error_s[2], drift, surplus_for_s, dry_for_s, flowed_at_s;
    float rise, fall;             /* the gains of the input, and of what was held at a gap */
    float *frame, *latest, *held; /* one frame each */
};

afx_bridge *afx_bridge_new(const afx_bridge_config *config) {
    const double in_hz = config->input_rate_hz, step = in_hz / config->output_rate_hz;
    if (config->channels < 1 || !(in_hz > 0 && step > 1e-2 && step < 1e2)) return NULL;
    afx_bridge *b = calloc(1, sizeof *b);
    if (!b) return NULL;
    const size_t channels = (size_t)config->channels;
    const double blocks = config->input_block_frames + config->output_block_frames * step;
    b->config = *config;
    b->wanted_backlog = blocks + MARGIN_S * in_hz;
    b->most_backlog = b->wanted_backlog + MOST_GROWTH_S * in_hz;
    b->ring = afx_ring_new(channels * sizeof(float), (size_t)(2 * b->most_backlog));
    b->frame = calloc(3 * channels, sizeof(float));
    if (!b->ring || !b->frame || !resampler_start(&b->resampler, channels, step)) {
        afx_bridge_free(b);
        return NULL;
    }
    b->latest = b->frame + channels;
    b->held = b->latest + channels;
    return b;
}

void afx_bridge_free(afx_bridge *b) {
    if (!b) return;
    afx_ring_free(b->ring);
    resampler_end(&b->resampler);
    free(b->frame);
    free(b);
}

double afx_bridge_delay_s(const afx_bridge *b) {
    const double frames = atomic_load(&b->wanted_backlog) + (double)b->resampler.taps / 2 + 1;
    return frames / b->config.input_rate_hz;
}

void afx_bridge_push(afx_bridge *b, const float *in, size_t frames, double now_s) {
    const size_t fitted = afx_ring_write(b->ring, in, frames);
    b->written += fitted;
    atomic_store(&b->origin, (double)b->written - now_s * b->config.input_rate_hz);
    if (fitted < frames) atomic_store(&b->overflowed, true);
}

static double backlog(const afx_bridge *b, double now_s) {
    return atomic_load(&b->origin) + now_s * b->config.input_rate_hz - (double)b->taken - b->phase;
}

static bool take_frame(afx_bridge *b) {
    if (!afx_ring_read(b->ring, b->frame, 1)) return false;
    resampler_feed(&b->resampler, b->frame);
    b->taken++;
    return true;
}

static void break_off(afx_bridge *b) {
    memcpy(b->held, b->latest, b->resampler.channels * sizeof(float));
    b->flowing = false;
    b->rise = 0;
    b->fall = 1;
    b->phase = b->error_s[0] = b->error_s[1] = b->surplus_for_s = 0;
}

/* Begin at exactly the wanted backlog, once that much is there and the input is still coming. */
static void resume_if_ready(afx_bridge *b, double now_s, double needed_frames) {
    const double surplus = backlog(b, now_s) - atomic_load(&b->wanted_backlog);
    if (surplus < 0 || (double)afx_ring_readable(b->ring) < surplus + needed_frames) return;
    for (size_t count = (size_t)surplus; count; count--) take_frame(b);
    b->phase = surplus - floor(surplus);
    b->flowing = true;
}

static double within(double x, double limit) { return fmax(-limit, fmin(x, limit)); }

/* The share by which to read faster than the two rates say. */
static double servo(afx_bridge *b, double error_s, double block_s) {
    const double smoothing = 1 - exp(-SMOOTHING_RAD_S * block_s);
    b->error_s[0] += smoothing * (within(error_s, SURPLUS_S) - b->error_s[0]);
    b->error_s[1] += smoothing * (b->error_s[0] - b->error_s[1]);
    b->drift = within(b->drift + SERVO_RAD_S * SERVO_RAD_S * b->error_s[1] * block_s, MOST_TRIM);
    return within(b->drift + 2 * SERVO_DAMPING * SERVO_RAD_S * b->error_s[1], MOST_TRIM);
}

/* Returns false if the ring ran dry. That asks for more backlog from then on. */
static bool advance(afx_bridge *b) {
    for (; b->phase >= 1; b->phase--) {
        if (take_frame(b)) continue;
        break_off(b);
        atomic_store(&b->wanted_backlog,
                     fmin(1.5 * atomic_load(&b->wanted_backlog), b->most_backlog));
        return false;
    }
    return true;
}

static bool fill(afx_bridge *b, float *out, size_t frames, double step) {
    const size_t channels = b->resampler.channels;
    const float seam_step = (float)(1 / (SEAM_S * b->config.output_rate_hz));
    bool whole = true;
    for (size_t i = 0; i < frames; i++, out += channels) {
        whole &= advance(b);
        if (b->flowing) {
            resampler_read(&b->resampler, b->phase, out);
            b->phase += step;
            b->rise = fminf(b->rise + seam_step, 1);
        }
        b->fall = fmaxf(b->fall - seam_step, 0);
        for (size_t c = 0; c < channels; c++) {
            const float live = b->flowing ? b->rise * out[c] : 0;
            b->latest[c] = out[c] = b->fall > 0 ? live + b->fall * b->held[c] : live;
        }
    }
    return whole;
}

afx_bridge_outcome afx_bridge_pull(afx_bridge *b, float *out, size_t frames, double now_s) {
    const double in_hz = b->config.input_rate_hz, out_hz = b->config.output_rate_hz;
    const double block_s = (double)frames / out_hz;
    const bool overflowed = atomic_exchange(&b->overflowed, false);
    bool whole = true;
    if (overflowed || b->surplus_for_s > SURPLUS_LASTS_S) {
        whole = !b->flowing;
        break_off(b);
    }
    if (overflowed) /* what the ring holds is stale */
        for (size_t count = afx_ring_readable(b->ring); count; count--) take_frame(b);
    if (!b->flowing) resume_if_ready(b, now_s, block_s * in_hz);

    double trim = 0;
    if (b->flowing) {
        const double error_s = (backlog(b, now_s) - atomic_load(&b->wanted_backlog)) / in_hz;
        b->surplus_for_s = error_s > SURPLUS_S ? b->surplus_for_s + block_s : 0;
        if (error_s <= SURPLUS_S) trim = servo(b, error_s, block_s);
    }
    if (b->flowing || b->dry_for_s == 0) b->flowed_at_s = now_s;
    b->dry_for_s = b->flowing ? 0 : b->dry_for_s + block_s;
    whole &= fill(b, out, frames, in_hz / out_hz * (1 + trim));

    /* By both counts: Ctrl-Z stops the frames but not the time, and a file takes no time. */
    if (fmin(b->dry_for_s, now_s - b->flowed_at_s) > DEAD_S) return AFX_BRIDGE_DEAD;
    return whole ? AFX_BRIDGE_WHOLE : AFX_BRIDGE_GAP;
}
