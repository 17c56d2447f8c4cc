/* [main] Memory that is aligned for vectors. On Windows free() cannot take it back. */
#ifndef AFX_ALIGNED_H
#define AFX_ALIGNED_H

#include <stdlib.h>

#ifdef _WIN32

#include <malloc.h>

static inline void *aligned_new(size_t alignment, size_t bytes) {
    return _aligned_malloc(bytes, alignment);
}
static inline void aligned_free(void *memory) { _aligned_free(memory); }

#else

/* macOS refuses a size that is no multiple of the alignment. */
static inline void *aligned_new(size_t alignment, size_t bytes) {
    return aligned_alloc(alignment, (bytes + alignment - 1) / alignment * alignment);
}
static inline void aligned_free(void *memory) { free(memory); }

#endif

#endif
