/* Loudness and true peak as in ITU-R BS.1770-4, and loudness range as in EBU Tech 3342.
 *
 *   K-weighting -> energy of each 10 ms step -> windows of 0.4 s and 3 s -> histograms -> gates
 */
#include "meter.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/denormals.h"
#include "dsp/fastmath.h"
#include "dsp/kaiser.h"
#include "histogram.h"
#include "targets/cpu.h"

enum { STEPS_PER_S = 100, HOP_STEPS = 10, MOMENTARY_STEPS = 40, SHORT_TERM_STEPS = 300 };
#define INTEGRATED_GATE_LU 10.0
#define RANGE_GATE_LU 20.0
#define PEAK_BETA 7.0 /* flat to 0.43 of the rate */

struct afx_meter {
    void *memory; /* that it lies in, aligned for its lanes */
    const meter_kernels *kernels;
    double rate_hz, weights[AFX_MAX_CHANNELS];
    int channels;
    weighted_energy weighted;
    peak_finder peaks;
    int64_t frames, steps, steps_at_reset;
    double step_energy[SHORT_TERM_STEPS]; /* a circle */
    histogram momentary, short_term;
};

afx_meter *afx_meter_new(double rate_hz, int channels, const double *weights) {
    if (channels < 1 || channels > AFX_MAX_CHANNELS || !(rate_hz >= 1 && rate_hz < 1e10))
        return NULL;
    const size_t align = _Alignof(afx_meter);
    char *memory = calloc(1, sizeof(afx_meter) + align);
    if (!memory) return NULL;
    afx_meter *m = (void *)(memory + align - (uintptr_t)memory % align);
    m->memory = memory;
    m->kernels = &BEST_FOR_CPU(meter_kernels);
    m->rate_hz = rate_hz;
    m->channels = channels;
    memcpy(m->weights, weights, (size_t)channels * sizeof *weights);
    m->weighted.filter = k_weighting_at(rate_hz);
    for (int phase = 1; phase < PEAK_PHASES; phase++) {
        for (int tap = 0; tap < PEAK_TAPS; tap++) {
            const double t = tap + 1 - PEAK_TAPS / 2 - (double)phase / PEAK_PHASES;
            const double window = kaiser(t / (PEAK_TAPS / 2), PEAK_BETA);
            m->peaks.taps[phase][tap] = (float)(window * sin(PI * t) / (PI * t));
        }
    }
    return m;
}

void afx_meter_free(afx_meter *m) {
    if (m) free(m->memory);
}

/* Steps differ by a frame where the rate does not divide, so that they never drift. */
static int64_t first_frame(const afx_meter *m, int64_t step) {
    return (int64_t)floor((double)step * m->rate_hz / STEPS_PER_S);
}

static double latest_power(const afx_meter *m, int steps) {
    double energy = 0;
    for (int64_t step = m->steps > steps ? m->steps - steps : 0; step < m->steps; step++)
        energy += m->step_energy[step % SHORT_TERM_STEPS];
    const int64_t frames = first_frame(m, m->steps) - first_frame(m, m->steps - steps);
    return frames ? energy / (double)frames : 0;
}

static void end_step(afx_meter *m) {
    double energy = 0;
    for (int c = 0; c < m->channels; c++)
        energy += m->weights[c] * m->weighted.energy[c / LANES][c % LANES];
    memset(m->weighted.energy, 0, sizeof m->weighted.energy);
    m->step_energy[m->steps++ % SHORT_TERM_STEPS] = energy;

    const int64_t counted = m->steps - m->steps_at_reset;
    if (counted % HOP_STEPS) return;
    if (counted >= MOMENTARY_STEPS) histogram_add(&m->momentary, latest_power(m, MOMENTARY_STEPS));
    if (counted >= SHORT_TERM_STEPS)
        histogram_add(&m->short_term, latest_power(m, SHORT_TERM_STEPS));
}

void afx_meter_add(afx_meter *m, const float *in, size_t frames) {
    const float_mode mode = flush_denormals();
    while (frames) {
        const size_t left = (size_t)(first_frame(m, m->steps + 1) - m->frames);
        size_t run = frames < RUN_FRAMES ? frames : RUN_FRAMES;
        if (left < run) run = left;
        m->kernels->weigh(&m->weighted, in, m->channels, (int)run);
        m->kernels->find_peaks(&m->peaks, in, m->channels, (int)run);
        m->frames += (int64_t)run;
        in += run * (size_t)m->channels;
        frames -= run;
        if (run == left) end_step(m);
    }
    float_mode_set(mode);
}

void afx_meter_reset(afx_meter *m) {
    memset(&m->momentary, 0, sizeof m->momentary);
    memset(&m->short_term, 0, sizeof m->short_term);
    m->peaks.sample_peak = m->peaks.true_peak = 0;
    m->steps_at_reset = m->steps;
}

static double integrated_lufs(const histogram *h) {
    return tally_lufs(histogram_from(h, histogram_gate(h, INTEGRATED_GATE_LU)));
}

static double range_lu(const histogram *h) {
    const int gate = histogram_gate(h, RANGE_GATE_LU);
    if (!histogram_from(h, gate).blocks) return NAN;
    return histogram_quantile_lufs(h, gate, 0.95) - histogram_quantile_lufs(h, gate, 0.10);
}

afx_loudness afx_meter_read(const afx_meter *m, bool ended) {
    peak_finder peaks = m->peaks;
    if (ended) {
        static const float silence[PEAK_PAST * AFX_MAX_CHANNELS];
        m->kernels->find_peaks(&peaks, silence, m->channels, PEAK_PAST);
    }
    const bool has_a_block = m->steps - m->steps_at_reset >= MOMENTARY_STEPS;
    return (afx_loudness){
        .momentary_lufs = lufs_of_power(latest_power(m, MOMENTARY_STEPS)),
        .short_term_lufs = lufs_of_power(latest_power(m, SHORT_TERM_STEPS)),
        .integrated_lufs = has_a_block ? integrated_lufs(&m->momentary) : NAN,
        .range_lu = range_lu(&m->short_term),
        .sample_peak = peaks.sample_peak,
        .true_peak = fmaxf(peaks.true_peak, peaks.sample_peak),
    };
}
