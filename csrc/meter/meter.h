/* What meter.c shares with kernels.c, which does the work on each sample. */
#ifndef AFX_METER_H
#define AFX_METER_H

#include "analogfx.h"
#include "dsp/k_weighting.h"

enum {
    RUN_FRAMES = 256, /* the most that a kernel takes at once */
    PEAK_PHASES = 8,  /* readings for each sample */
    PEAK_TAPS = 32,
    PEAK_PAST = PEAK_TAPS - 1
};

typedef struct {
    k_weighting filter;
    k_weighting_state state[AFX_MAX_CHANNELS / LANES];
    lanes energy[AFX_MAX_CHANNELS / LANES]; /* of the step in hand */
} weighted_energy;

typedef struct {
    float taps[PEAK_PHASES][PEAK_TAPS];
    float past[AFX_MAX_CHANNELS][PEAK_PAST];
    float sample_peak, true_peak; /* the true peak lags by half the taps */
} peak_finder;

/* Interleaved frames. A sample that is not finite is read as silence. */
typedef struct {
    void (*weigh)(weighted_energy *sum, const float *in, int channels, int frames);
    void (*find_peaks)(peak_finder *finder, const float *in, int channels, int frames);
} meter_kernels;

extern const meter_kernels afx_portable_meter_kernels, afx_avx2_meter_kernels;

#endif
