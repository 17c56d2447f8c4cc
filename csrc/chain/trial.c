/* Ways in to the kernels that Python runs outside a chain. */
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

int afx_portable_circuit_solve(const void *, const double *, double *, double *);
int afx_avx2_circuit_solve(const void *, const double *, double *, double *);

int afx_circuit_solve(const void *data, const double *matrix, double *volts, double *currents) {
    return BEST_FOR_CPU(circuit_solve)(data, matrix, volts, currents);
}

int afx_portable_nam_try(void *, size_t, float *, int, bool);
int afx_avx2_nam_try(void *, size_t, float *, int, bool);

int afx_nam_try(void *network, size_t bytes, float *samples, int count, bool keep) {
    const float_mode before = flush_denormals();
    const int outcome = BEST_FOR_CPU(nam_try)(network, bytes, samples, count, keep);
    float_mode_set(before);
    return outcome;
}
