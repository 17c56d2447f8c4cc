/* Every block's loudness so far, in constant memory. A bin keeps the sum of its blocks' powers, so
 * a mean is exact but for the one bin that a gate cuts through. */
#ifndef AFX_METER_HISTOGRAM_H
#define AFX_METER_HISTOGRAM_H

#include "dsp/k_weighting.h"

#define ABSOLUTE_GATE_LUFS (-70.0)
enum { BINS_PER_LU = 20, BINS = 200 * BINS_PER_LU /* the last takes all that is louder still */ };

typedef struct {
    double blocks, power;
} tally;

typedef struct {
    tally all, bins[BINS];
} histogram;

static inline void tally_add(tally *sum, tally more) {
    sum->blocks += more.blocks;
    sum->power += more.power;
}

static inline double tally_lufs(tally t) {
    return t.blocks ? lufs_of_power(t.power / t.blocks) : -INFINITY;
}

static inline int bin_of(double lufs) {
    return (int)fmin(fmax(lufs - ABSOLUTE_GATE_LUFS, 0) * BINS_PER_LU, BINS - 1);
}

static inline void histogram_add(histogram *h, double power) {
    const double lufs = lufs_of_power(power);
    if (!(lufs > ABSOLUTE_GATE_LUFS)) return;
    tally_add(&h->all, (tally){1, power});
    tally_add(&h->bins[bin_of(lufs)], (tally){1, power});
}

/* The first bin that is not more than `gate_lu` under the mean of them all. */
static inline int histogram_gate(const histogram *h, double gate_lu) {
    const double gate_lufs = tally_lufs(h->all) - gate_lu;
    const int bin = bin_of(gate_lufs);
    return tally_lufs(h->bins[bin]) > gate_lufs ? bin : bin + 1;
}

static inline tally histogram_from(const histogram *h, int bin) {
    tally sum = {0};
    for (; bin < BINS; bin++) tally_add(&sum, h->bins[bin]);
    return sum;
}

/* The loudness that `share` of the blocks from `bin` up are under. There must be some. */
static inline double histogram_quantile_lufs(const histogram *h, int bin, double share) {
    double rank = round(share * (histogram_from(h, bin).blocks - 1));
    while ((rank -= h->bins[bin].blocks) >= 0) bin++;
    return tally_lufs(h->bins[bin]);
}

#endif
