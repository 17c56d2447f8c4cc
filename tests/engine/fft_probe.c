/* Runs dsp/fft.h, for test_fft.py. */
#include <stdlib.h>

#include "dsp/fft.h"

void probe_fft(float *values, int size, int inverse) {
    const size_t bytes = size * sizeof(float);
    fft_plan *plan = aligned_alloc(sizeof(octet), fft_plan_bytes(size));
    octet *data = aligned_alloc(sizeof(octet), bytes), *work = aligned_alloc(sizeof(octet), bytes);
    fft_plan_for(plan, size);
    memcpy(data, values, bytes);
    (inverse ? fft_inverse : fft_forward)(plan, data, work);
    memcpy(values, data, bytes);
    free(plan), free(data), free(work);
}
