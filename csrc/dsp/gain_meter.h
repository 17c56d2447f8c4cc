/* Measures a compressor's gain as the energy that it puts out, over the energy that it would put
 * out at rest. A control voltage alone would miss what a loud signal does to a tube or an op-amp.
 * The window is a 20 ms triangle, which keeps the ripple of bass notes out of the reading. */
#ifndef AFX_GAIN_METER_H
#define AFX_GAIN_METER_H

#include <math.h>

#include "lanes.h"

#define GAIN_METER_HOP_S 0.0025
enum { GAIN_METER_HOPS = 8 };

typedef struct {
    lanes energy, energy_at_rest;
} gain_meter_sums;

typedef struct {
    gain_meter_sums open, closed[GAIN_METER_HOPS];
    int next;
} gain_meter;

INLINE void gain_meter_add(gain_meter_sums *sums, lanes out, lanes out_at_rest) {
    sums->energy += out * out;
    sums->energy_at_rest += out_at_rest * out_at_rest;
}

/* Close a hop and return the window's sums. Silence has no gain to measure, so a notional pilot
 * tone of `pilot_energy` a hop is added, at the small-signal gain. */
static inline gain_meter_sums gain_meter_close(gain_meter *meter, lanes small_signal_gain,
                                               double pilot_energy) {
    static const double weight[GAIN_METER_HOPS] = {1, 3, 5, 7, 7, 5, 3, 1};
    meter->closed[meter->next] = meter->open;
    meter->next = (meter->next + 1) % GAIN_METER_HOPS;
    meter->open = (gain_meter_sums){{0}, {0}};

    gain_meter_sums window = {.energy_at_rest = lanes_of(32 * pilot_energy)};
    window.energy = window.energy_at_rest * small_signal_gain * small_signal_gain;
    for (int age = 0; age < GAIN_METER_HOPS; age++) {
        const gain_meter_sums *hop = &meter->closed[(meter->next + age) % GAIN_METER_HOPS];
        window.energy += weight[age] * hop->energy;
        window.energy_at_rest += weight[age] * hop->energy_at_rest;
    }
    return window;
}

/* The gain of channels that move together: the loud ones count for most. */
static inline double gain_meter_pooled(const gain_meter_sums window[], int count) {
    lanes energy = lanes_of(0), energy_at_rest = lanes_of(0);
    for (int k = 0; k < count; k++) {
        energy += window[k].energy;
        energy_at_rest += window[k].energy_at_rest;
    }
    return sqrt(lanes_sum(energy)[0] / lanes_sum(energy_at_rest)[0]);
}

/* The lowest gain among channels that move apart. */
static inline double gain_meter_lowest(const gain_meter_sums window[], int count) {
    lanes lowest = lanes_of(1);
    for (int k = 0; k < count; k++) {
        lowest = lanes_min(window[k].energy / window[k].energy_at_rest, lowest);
    }
    return sqrt(-lanes_largest(-lowest)[0]);
}

#endif
