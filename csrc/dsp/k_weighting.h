/* The K-weighting of ITU-R BS.1770: a 4 dB shelf for the head, then a highpass at 38 Hz.
 *
 * The standard gives its two biquads for 48 kHz alone. For another rate, each pole and zero keeps
 * its frequency and its decay. That is stable at any rate, and does not warp the shelf at low ones.
 */
#ifndef AFX_K_WEIGHTING_H
#define AFX_K_WEIGHTING_H

#include <math.h>

#include "dsp/lanes.h"

#define K_WEIGHTING_RATE_HZ 48000.0
#define LUFS_OF_UNIT_POWER (-0.691) /* takes away the weighting's gain at 997 Hz */

typedef struct {
    double z1, z2; /* 1 + z1 / z + z2 / z^2 */
} root_pair;

typedef struct {
    double gain;
    root_pair shelf_zeros, shelf_poles, highpass_poles;
} k_weighting;

/* Of four channels. All zero is at rest. */
typedef struct {
    lanes shelf[2], highpass[2];
} k_weighting_state;

static inline double root_pair_at_dc(root_pair pair) { return 1 + pair.z1 + pair.z2; }

/* Holds for complex roots. `stretch` is the new sample period over the old. */
static inline root_pair root_pair_stretched(root_pair pair, double stretch) {
    const double radius = sqrt(pair.z2), angle = acos(-pair.z1 / (2 * radius));
    return (root_pair){-2 * pow(radius, stretch) * cos(angle * stretch), pow(pair.z2, stretch)};
}

static inline double k_weighting_bass_gain(const k_weighting *k) {
    return k->gain * root_pair_at_dc(k->shelf_zeros) /
           (root_pair_at_dc(k->shelf_poles) * root_pair_at_dc(k->highpass_poles));
}

static inline k_weighting k_weighting_at(double rate_hz) {
    const double b0 = 1.53512485958697, stretch = K_WEIGHTING_RATE_HZ / rate_hz;
    const k_weighting standard = {
        .gain = b0,
        .shelf_zeros = {-2.69169618940638 / b0, 1.19839281085285 / b0},
        .shelf_poles = {-1.69065929318241, 0.73248077421585},
        .highpass_poles = {-1.99004745483398, 0.99007225036621},
    };
    k_weighting k = {
        .gain = 1,
        .shelf_zeros = root_pair_stretched(standard.shelf_zeros, stretch),
        .shelf_poles = root_pair_stretched(standard.shelf_poles, stretch),
        .highpass_poles = root_pair_stretched(standard.highpass_poles, stretch),
    };
    k.gain = k_weighting_bass_gain(&standard) / (k_weighting_bass_gain(&k) * stretch * stretch);
    return k;
}

INLINE lanes root_pairs_next(root_pair zeros, root_pair poles, lanes state[2], lanes x) {
    const lanes y = x + state[0];
    state[0] = zeros.z1 * x + state[1] - poles.z1 * y;
    state[1] = zeros.z2 * x - poles.z2 * y;
    return y;
}

/* [audio] The caller flushes denormals. */
INLINE lanes k_weighting_next(const k_weighting *k, k_weighting_state *state, lanes x) {
    x = root_pairs_next(k->shelf_zeros, k->shelf_poles, state->shelf, k->gain * x);
    return root_pairs_next((root_pair){-2, 1}, k->highpass_poles, state->highpass, x);
}

/* `power` is the mean square of the weighted samples, summed over the channels. */
static inline double lufs_of_power(double power) { return LUFS_OF_UNIT_POWER + 10 * log10(power); }
static inline double power_of_lufs(double lufs) {
    return pow(10, (lufs - LUFS_OF_UNIT_POWER) / 10);
}

#endif
