/* The kernels for any CPU: SSE2 on x86-64, NEON on 64-bit ARM. */
#include "../engine/kernels.h"

const chain_kernels afx_portable_kernels = {"portable", KINDS, slot_reset, chain_process,
                                            captured_try};
