/* The queues and the engine between real threads, for ThreadSanitizer. Name a scene to play it. */
#undef NDEBUG
#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "analogfx.h"

enum { ITEMS = 100000, CHANGES = 300, RATE_HZ = 8000, BLOCK_FRAMES = 64 };

static pthread_t start(void *(*job)(void *), void *argument) {
    pthread_t thread;
    assert(pthread_create(&thread, NULL, job, argument) == 0);
    return thread;
}

/* ---- A ring ---- */

static void *count_into(void *ring) {
    for (int next = 0; next < ITEMS;) {
        const int items[] = {next, next + 1, next + 2, next + 3, next + 4};
        const size_t written = afx_ring_write(ring, items, 1 + next % 5);
        if (!written) sched_yield();
        next += (int)written;
    }
    return NULL;
}

static void ring_scene(void) {
    afx_ring *ring = afx_ring_new(sizeof(int), 1021);
    const pthread_t writer = start(count_into, ring);
    for (int next = 0, items[7]; next < ITEMS;) {
        const size_t read = afx_ring_read(ring, items, 7);
        if (!read) sched_yield();
        for (size_t k = 0; k < read; k++) assert(items[k] == next++);
    }
    pthread_join(writer, NULL);
}

/* Against the rules, to show that the sanitizer is awake. */
static void *write_one(void *ring) {
    for (int k = 0; k < ITEMS; k++) {
        int item = k;
        afx_ring_write(ring, &item, 1);
        afx_ring_read(ring, &item, 1);
    }
    return NULL;
}

static void two_writers_scene(void) {
    afx_ring *ring = afx_ring_new(sizeof(int), 1);
    const pthread_t other = start(write_one, ring);
    write_one(ring);
    pthread_join(other, NULL);
}

/* ---- An engine, with an audio thread and a recorder ---- */

static afx_chain *new_chain(uint64_t delay_lineage) {
    afx_chain *chain = afx_chain_new(RATE_HZ, 2, 2, true);
    assert(afx_chain_append(chain, "gate", 1, NULL, 0) == 0);
    afx_chain_set_lineage(chain, 0, 1); /* so that each takes over from the last */
    assert(afx_chain_append(chain, "delay", 1, NULL, 0) == 1);
    afx_chain_set_lineage(chain, 1, delay_lineage); /* a new one leaves the old to ring out */
    afx_chain_reset(chain);
    return chain;
}

static void *play(void *engine) {
    float in[2 * BLOCK_FRAMES], out[2 * BLOCK_FRAMES];
    for (int k = 0; k < 2 * BLOCK_FRAMES; k++) in[k] = (float)k / 256;
    while (afx_portaudio_process(in, out, BLOCK_FRAMES, NULL, 1, engine) == 0) sched_yield();
    return NULL;
}

static void *record(void *ring) {
    float frames[4 * BLOCK_FRAMES];
    while (afx_ring_get_state(ring) == AFX_RING_OPEN)
        if (!afx_ring_read(ring, frames, BLOCK_FRAMES)) sched_yield();
    afx_ring_free(ring);
    return NULL;
}

static int free_retired(afx_engine *engine) {
    int count = 0;
    for (afx_chain *chain; (chain = afx_engine_take_retired(engine)); count++)
        afx_chain_free(chain);
    return count;
}

static void post(afx_engine *engine, afx_command command) {
    while (!afx_engine_post(engine, &command)) sched_yield();
}

static void engine_scene(void) {
    const afx_engine_config config = {RATE_HZ, 2, 2, {0, 1}, NULL, NULL};
    afx_engine *engine = afx_engine_new(&config, new_chain(2));
    const pthread_t audio = start(play, engine);
    int retired = 0;
    for (int k = 0; k < CHANGES; k++) {
        afx_ring *tap = afx_ring_new(4 * sizeof(float), 1000);
        const pthread_t recorder = start(record, tap);
        post(engine, (afx_command){AFX_TAP, .value = 2, .ring = tap});
        afx_chain *chain = new_chain(2 + k / 70);
        /* A cold chain is far behind, so the next one tends to arrive while it is waiting. */
        const uint64_t frame = k % 8 ? 0 : afx_engine_warm(engine, chain, RATE_HZ);
        post(engine, (afx_command){AFX_REPLACE, .chain = chain, .frame = frame});
        post(engine, (afx_command){AFX_SET, .control = 0, .value = -(k % 6)});
        post(engine, (afx_command){k % 3 ? AFX_BYPASS : AFX_MUTE, .value = k % 2});
        post(engine, (afx_command){AFX_TAP, .ring = NULL});
        afx_engine_take_reading(engine);
        afx_chain_take_peak_reduction_db(chain, 0);
        pthread_join(recorder, NULL);
        retired += free_retired(engine);
        while (k % 50 == 49 && retired <= k) retired += free_retired(engine), sched_yield();
    }
    post(engine, (afx_command){.verb = AFX_STOP});
    pthread_join(audio, NULL);
    assert(retired == CHANGES);
    afx_engine_free(engine);
}

int main(int count, char **arguments) {
    assert(count == 2);
    if (strcmp(arguments[1], "ring") == 0)
        ring_scene();
    else if (strcmp(arguments[1], "engine") == 0)
        engine_scene();
    else if (strcmp(arguments[1], "two-writers") == 0)
        two_writers_scene();
    else
        return EXIT_FAILURE;
}
