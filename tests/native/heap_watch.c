/* Preloaded in front of glibc's allocator: counts the calls made from inside a watched function. */
#include <errno.h>
#include <stddef.h>
#include <stdint.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static _Thread_local int watching __attribute__((tls_model("initial-exec")));
_Atomic long heap_calls, watched_blocks;

static void *counted(void *memory) {
    heap_calls += watching;
    return memory;
}

void *malloc(size_t bytes) { return counted(__libc_malloc(bytes)); }
void *calloc(size_t count, size_t bytes) { return counted(__libc_calloc(count, bytes)); }
void *realloc(void *old, size_t bytes) { return counted(__libc_realloc(old, bytes)); }
void *memalign(size_t to, size_t bytes) { return counted(__libc_memalign(to, bytes)); }
void *aligned_alloc(size_t to, size_t bytes) { return memalign(to, bytes); }
int posix_memalign(void **out, size_t to, size_t bytes) {
    return (*out = memalign(to, bytes)) ? 0 : ENOMEM;
}
void free(void *old) {
    heap_calls += watching;
    __libc_free(old);
}

typedef int portaudio_callback(const void *, void *, unsigned long, const void *, unsigned long,
                               void *);

void watch_portaudio(portaudio_callback *callback, const void *in, void *out, unsigned long frames,
                     unsigned long flags, void *engine) {
    watching = 1;
    callback(in, out, frames, NULL, flags, engine);
    watching = 0;
    watched_blocks++;
}

int (*jack_callback)(uint32_t, void *);

int watch_jack(uint32_t frames, void *state) {
    watching = 1;
    jack_callback(frames, state);
    watching = 0;
    watched_blocks++;
    return 0;
}
