/* Compiles KERNEL for any CPU: SSE2 on x86-64, NEON on 64-bit ARM. */
#define TARGET_NAME "portable"
#define TARGETED(name) afx_portable_##name
#include KERNEL
