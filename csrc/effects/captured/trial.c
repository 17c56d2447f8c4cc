/* The fit's inner loop: eight guesses at a capture, each in a lane, play one recording. */
#include "model.h"

void TARGETED(captured_try)(const afx_capture_trial *trial) {
    captured_tuning tuning;
    memcpy(&tuning, trial->coefficients, sizeof tuning);
    captured_state state = {0};
    const int frames = trial->judged[trial->judged_count - 1] + 1, step = trial->samples_per_step;
    int kept = 0;

    for (int first = 0; first < frames; first += step) {
        const int samples = frames - first < step ? frames - first : step;
        octet audio[LONGEST_STEP];
        for (int n = 0; n < samples; n++) audio[n] = octet_of(trial->dry[first + n]);
        captured_step(&tuning, &state);
        captured_run(&tuning, &state, trial->curves, AFX_CAPTURE_CURVE_ENTRIES, audio, samples);
        for (; kept < trial->judged_count && trial->judged[kept] < first + samples; kept++) {
            float *wet = trial->wet + (size_t)kept * AFX_CAPTURE_GUESSES;
            memcpy(wet, &audio[trial->judged[kept] - first], sizeof(octet));
        }
    }
}
