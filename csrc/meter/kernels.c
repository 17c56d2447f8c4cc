/* The meter's work on each sample. It is compiled for each instruction set. */
#include <string.h>

#include "dsp/octet.h"
#include "meter/meter.h"

enum { OCTET = 8 };

/* At twice the rate, a band-limited signal has a reading within 3 dB of its peak. Where all are
 * further than this under the peak so far, the other phases need no look. */
#define WORTH_A_LOOK 0.6f

INLINE float finite_or_0(float x) { return isfinite(x) ? x : 0; }

static void weigh(weighted_energy *sum, const float *in, int channels, int frames) {
    for (int g = 0; g * LANES < channels; g++) {
        const int width = channels - g * LANES;
        k_weighting_state state = sum->state[g];
        lanes energy = sum->energy[g];
        for (int n = 0; n < frames; n++) {
            const float *frame = in + n * channels + g * LANES;
            const lanes x = {frame[0], width > 1 ? frame[1] : 0, width > 2 ? frame[2] : 0,
                             width > 3 ? frame[3] : 0};
            const lane_bits is_finite = lanes_above(lanes_of(INFINITY), lanes_abs(x));
            const lanes y =
                k_weighting_next(&sum->filter, &state, lanes_select(is_finite, x, lanes_of(0)));
            energy += y * y;
        }
        sum->state[g] = state;
        sum->energy[g] = energy;
    }
}

INLINE octet load(const float *from) {
    octet x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE octet size_of(octet x) { return (octet)((octet_bits)x & 0x7fffffff); }

INLINE float largest_of_first(octet x, int count, float least) {
    for (int k = 0; k < count && k < OCTET; k++) least = x[k] > least ? x[k] : least;
    return least;
}

/* The size of the signal at one phase, in eight gaps running. */
INLINE octet size_between(const float *line, const float taps[PEAK_TAPS]) {
    octet even = {0}, odd = {0};
    UNROLL for (int t = 0; t < PEAK_TAPS; t += 2) {
        even += taps[t] * load(line + t);
        odd += taps[t + 1] * load(line + t + 1);
    }
    return size_of(even + odd);
}

/* `line` is one channel's past, then its `frames`, then an octet of zeros. */
static void search(peak_finder *f, const float *line, int frames) {
    octet largest = {0};
    for (int n = 0; n < frames; n += OCTET) {
        const float *at = line + n, *middle = at + PEAK_TAPS / 2;
        largest = octet_max(largest, size_of(load(at + PEAK_PAST)));
        const octet before = size_of(load(middle - 1)), after = size_of(load(middle));
        octet most =
            octet_max(size_between(at, f->taps[PEAK_PHASES / 2]), octet_max(before, after));
        if (largest_of_first(most, frames - n, 0) <= WORTH_A_LOOK * f->true_peak) continue;
        for (int phase = 1; phase < PEAK_PHASES; phase++)
            if (phase != PEAK_PHASES / 2) most = octet_max(size_between(at, f->taps[phase]), most);
        f->true_peak = largest_of_first(most, frames - n, f->true_peak);
    }
    f->sample_peak = largest_of_first(largest, OCTET, f->sample_peak);
}

static void find_peaks(peak_finder *f, const float *in, int channels, int frames) {
    float line[PEAK_PAST + RUN_FRAMES + OCTET];
    memset(line + PEAK_PAST + frames, 0, OCTET * sizeof(float));
    for (int c = 0; c < channels; c++) {
        memcpy(line, f->past[c], sizeof f->past[c]);
        for (int n = 0; n < frames; n++) line[PEAK_PAST + n] = finite_or_0(in[n * channels + c]);
        memcpy(f->past[c], line + frames, sizeof f->past[c]);
        search(f, line, frames);
    }
}

const meter_kernels TARGETED(meter_kernels) = {weigh, find_peaks};
