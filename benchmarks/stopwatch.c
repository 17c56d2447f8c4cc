/* Stands between JACK and a process callback, so a Python callback's wait for the GIL is timed. */
#include <stdint.h>
#include <time.h>

int (*callback)(uint32_t frames, void *state);
double *times_s;
long count, capacity;

static double now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int timed(uint32_t frames, void *state) {
    const double began_s = now_s();
    const int result = callback(frames, state);
    if (count < capacity) times_s[count++] = now_s() - began_s;
    return result;
}
