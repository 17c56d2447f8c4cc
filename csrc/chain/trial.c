/* The capture fit's way in to its kernel, effects/captured/trial.c. */
#include "analogfx.h"
#include "dsp/denormals.h"
#include "targets/cpu.h"

void afx_portable_captured_try(const afx_capture_trial *trial);
void afx_avx2_captured_try(const afx_capture_trial *trial);

void afx_capture_try(const afx_capture_trial *trial) {
    const float_mode before = flush_denormals();
    BEST_FOR_CPU(captured_try)(trial);
    float_mode_set(before);
}
