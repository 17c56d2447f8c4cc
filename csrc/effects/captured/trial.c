/* The fit's inner loop: four guesses at a capture, each in a lane, play one recording. */
#include <string.h>

#include "model.h"

void TARGETED(captured_try)(const afx_capture_trial *trial) {
    captured_tuning tuning;
    memcpy(&tuning, trial->coefficients, sizeof tuning);
    captured_sidechain sidechain = captured_at_rest();
    captured_poles poles = {0};
    const double per_sample = 1.0 / trial->samples_per_step, *dry = trial->dry;
    int to_step = trial->samples_per_step;

    for (size_t hop = 0; hop < trial->hops; hop++) {
        lanes wet = lanes_of(0), peak = lanes_of(0);
        for (int n = trial->hop_frames; n > 0; n--) {
            const lanes x = captured_highpass(&poles.input, tuning.input_pole, lanes_of(*dry++));
            const lanes heard = captured_emphasise(&tuning, &poles, x);
            wet = captured_amplify(&tuning, &poles, sidechain.gain, x);
            peak = lanes_max(lanes_abs(wet), peak);
            captured_detect(&tuning, &sidechain, lanes_abs(heard), lanes_above(lanes_of(0), heard));
            if (--to_step) continue;
            to_step = trial->samples_per_step;
            captured_step(&tuning, &sidechain, trial->curves, AFX_CAPTURE_CURVE_ENTRIES,
                          per_sample);
        }
        for (int k = 0; k < LANES; k++) {
            trial->wet[k * trial->hops + hop] = trial->peaks ? peak[k] : wet[k];
        }
    }
}
