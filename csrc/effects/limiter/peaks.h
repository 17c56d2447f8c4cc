/* [audio thread] Finds the peaks between samples, at eight times the rate. A long filter finds the
 * midpoints, and a short one fills in the rest. An octet is eight moments of one channel.
 *
 * No filter of finite length can follow the band next to half the sample rate, and every meter and
 * converter treats it in its own way. So the envelope of that band is given too, as the doubt.
 * At half the rate itself, an ideal converter's peak grows with the length of the signal, so a
 * narrow filter there counts several times over. */
#ifndef AFX_LIMITER_PEAKS_H
#define AFX_LIMITER_PEAKS_H

#include <string.h>

#include "dsp/fastmath.h"
#include "dsp/octet.h"

enum {
    OCTET = 8,
    STRIDE = 2 * OCTET, /* so that one sum need not wait for the last */
    PEAK_RUN = 64,      /* the most samples in one call */
    MOST_PAIRS = 40,    /* of taps, in the long filter */
    FINE_TAPS = 8,
    FINE_PHASES = 3,
    FINE_REACH = FINE_TAPS / 4, /* in samples, either side */
    PEAK_PAST = 2 * MOST_PAIRS,
    PEAK_TRACK = PEAK_PAST + 4 * PEAK_RUN,
};

#define DOUBTFUL_BAND 0.05 /* of the sample rate */
#define DOUBT_WEIGHT 1.25f

typedef struct {
    int pairs;
    struct {
        float midpoint, in_phase, quadrature, edge;
    } tap[MOST_PAIRS];
    float fine[FINE_PHASES][FINE_TAPS];
} peak_filters;

/* One channel's past. The last stride of a run may overhang; no use is made of what it finds. */
typedef struct {
    float sample[PEAK_TRACK + STRIDE], midpoint[PEAK_TRACK + STRIDE], doubt[PEAK_TRACK + STRIDE];
} peak_track;

/* For each sample of a run, the most in any channel. */
typedef struct {
    float likely[PEAK_RUN], at_worst[PEAK_RUN];
} peak_run;

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 20; k++) sum += term *= x * x / (4 * k * k);
    return sum;
}

static double kaiser(double position, double beta) {
    return bessel_i0(beta * sqrt(1 - position * position)) / bessel_i0(beta);
}

static void peak_filters_design(peak_filters *filters, int pairs) {
    const double band = fmax(DOUBTFUL_BAND, 1.0 / pairs);
    /* As much as leaves white noise at its own level: 17 dB for the longest filter. */
    const double edge_weight = 1.2 / sqrt(pairs);
    filters->pairs = pairs;
    for (int k = 0; k < pairs; k++) {
        const double away = k + 0.5, turn = 2 * PI * band * away;
        const double window = (k % 2 ? -1 : 1) * kaiser(away / pairs, 7);
        const double sinc = window / (PI * away);
        filters->tap[k].edge = (float)(window * edge_weight);
        filters->tap[k].midpoint = (float)sinc;
        filters->tap[k].in_phase = (float)(sinc * sin(turn));
        filters->tap[k].quadrature = (float)(sinc * (1 - cos(turn)));
    }
    for (int phase = 0; phase < FINE_PHASES; phase++) {
        double tap[FINE_TAPS], sum = 0;
        for (int k = 0; k < FINE_TAPS; k++) {
            const double away = k - (FINE_TAPS / 2 - 1) - (phase + 1.0) / (FINE_PHASES + 1);
            sum += tap[k] = sin(PI * away) / (PI * away) * kaiser(away / (FINE_TAPS / 2), 6.5);
        }
        for (int k = 0; k < FINE_TAPS; k++) filters->fine[phase][k] = (float)(tap[k] / sum);
    }
}

/* A peak is reported this long after the sample that it follows. */
static int peak_delay_samples(int pairs) { return pairs + FINE_REACH; }

INLINE octet octet_read(const float *from) {
    octet x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void octet_write(float *to, octet x) { memcpy(to, &x, sizeof x); }

INLINE void raise_to(float *most, octet x) { octet_write(most, octet_max(octet_read(most), x)); }

/* Bring the past back to the start of a track that is filled up to `end`. */
static void peak_track_rewind(peak_track *track, int end) {
    float *const rows[] = {track->sample, track->midpoint, track->doubt};
    for (int k = 0; k < 3; k++)
        memmove(rows[k], rows[k] + end - PEAK_PAST, sizeof(float[PEAK_PAST]));
}

/* For a stride of samples. What the narrow filter finds goes straight to `at_worst`. */
INLINE void find_midpoints(const peak_filters *filters, peak_track *track, int at,
                           float *at_worst) {
    const float *before = track->sample + at - filters->pairs;
    octet midpoint[2] = {0}, in_phase[2] = {0}, quadrature[2] = {0}, edge[2] = {0};
    for (int k = 0; k < filters->pairs; k++) {
        UNROLL for (int o = 0; o < 2; o++) {
            const octet early = octet_read(before + o * OCTET - k);
            const octet late = octet_read(before + o * OCTET + 1 + k);
            midpoint[o] += filters->tap[k].midpoint * (early + late);
            quadrature[o] += filters->tap[k].quadrature * (early + late);
            in_phase[o] += filters->tap[k].in_phase * (early - late);
            edge[o] += filters->tap[k].edge * (early - late);
        }
    }
    UNROLL for (int o = 0; o < 2; o++) {
        const octet power = in_phase[o] * in_phase[o] + quadrature[o] * quadrature[o];
        octet_write(track->midpoint + at + o * OCTET, midpoint[o]);
        octet_write(track->doubt + at + o * OCTET, octet_sqrt(power));
        raise_to(at_worst + o * OCTET, octet_abs(edge[o]));
    }
}

/* The largest of a sample and the seven points that follow it. */
INLINE octet find_peaks(const peak_filters *filters, const peak_track *track, int at) {
    const float *sample = track->sample + at - filters->pairs - 2 * FINE_REACH;
    const float *midpoint = track->midpoint + at - 2 * FINE_REACH;
    octet doubled[FINE_TAPS + 1], peak = {0};
    UNROLL for (int k = 0; k <= FINE_TAPS; k++) {
        doubled[k] = octet_read((k % 2 ? sample : midpoint) + (k + 1) / 2);
    }
    UNROLL for (int half = 0; half < 2; half++) {
        peak = octet_max(peak, octet_abs(doubled[half + FINE_TAPS / 2 - 1]));
        UNROLL for (int phase = 0; phase < FINE_PHASES; phase++) {
            octet point = {0};
            UNROLL for (int k = 0; k < FINE_TAPS; k++) {
                point += filters->fine[phase][k] * doubled[half + k];
            }
            peak = octet_max(peak, octet_abs(point));
        }
    }
    return peak;
}

/* Raise `run` to the peaks of the `count` samples that the track has from `at` on. */
static void peak_track_scan(const peak_filters *filters, peak_track *track, int at, int count,
                            peak_run *run) {
    for (int n = 0; n < count; n += STRIDE)
        find_midpoints(filters, track, at + n, run->at_worst + n);
    for (int n = 0; n < count; n += OCTET) {
        const octet peak = find_peaks(filters, track, at + n);
        const octet doubt = octet_read(track->doubt + at + n - FINE_REACH);
        raise_to(run->likely + n, peak);
        raise_to(run->at_worst + n, peak + DOUBT_WEIGHT * doubt);
    }
}

#endif
