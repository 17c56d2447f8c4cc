/* Times each block of a chain by itself, with no Python in between. */
#include <time.h>

#include "analogfx.h"

typedef void process_function(afx_chain *, const float *, float *, size_t);

static double now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Mono. */
void time_blocks(process_function *process, afx_chain *chain, const float *in, float *out,
                 double *times_s, size_t blocks, size_t block_frames) {
    double began_s = now_s();
    for (size_t block = 0; block < blocks; block++) {
        process(chain, in + block * block_frames, out, block_frames);
        const double ended_s = now_s();
        times_s[block] = ended_s - began_s;
        began_s = ended_s;
    }
}
