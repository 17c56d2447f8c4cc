/* A single-producer, single-consumer queue. Each side owns one counter and only reads the other. */
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "analogfx.h"

struct afx_ring {
    size_t item_bytes, capacity;
    /* Items ever moved. At 64 bits these never wrap, so the capacity can be any number. */
    _Atomic uint64_t written, read;
    _Atomic afx_ring_state state;
    unsigned char items[];
};

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

afx_ring *afx_ring_new(size_t item_bytes, size_t capacity) {
    if (!item_bytes || !capacity || capacity > (SIZE_MAX - sizeof(afx_ring)) / item_bytes)
        return NULL;
    afx_ring *ring = calloc(1, sizeof *ring + item_bytes * capacity);
    if (!ring) return NULL;
    ring->item_bytes = item_bytes;
    ring->capacity = capacity;
    /* Touch every page now, so that the audio thread is not the first to. */
    volatile unsigned char *items = ring->items;
    for (size_t byte = 0; byte < item_bytes * capacity; byte += 4096) items[byte] = 0;
    return ring;
}

void afx_ring_free(afx_ring *ring) { free(ring); }

void afx_ring_close(afx_ring *ring, afx_ring_state why) { atomic_store(&ring->state, why); }

afx_ring_state afx_ring_get_state(const afx_ring *ring) { return atomic_load(&ring->state); }

size_t afx_ring_readable(const afx_ring *ring) {
    return (size_t)(atomic_load(&ring->written) - atomic_load(&ring->read));
}

size_t afx_ring_writable(const afx_ring *ring) { return ring->capacity - afx_ring_readable(ring); }

size_t afx_ring_write(afx_ring *ring, const void *items, size_t count) {
    count = smaller(count, afx_ring_writable(ring));
    if (!count) return 0;
    const size_t bytes = ring->item_bytes;
    const size_t start = (size_t)(atomic_load(&ring->written) % ring->capacity);
    const size_t first = smaller(count, ring->capacity - start);
    memcpy(ring->items + start * bytes, items, first * bytes);
    memcpy(ring->items, (const unsigned char *)items + first * bytes, (count - first) * bytes);
    atomic_fetch_add(&ring->written, count);
    return count;
}

size_t afx_ring_read(afx_ring *ring, void *items, size_t count) {
    count = smaller(count, afx_ring_readable(ring));
    if (!count) return 0;
    const size_t bytes = ring->item_bytes;
    const size_t start = (size_t)(atomic_load(&ring->read) % ring->capacity);
    const size_t first = smaller(count, ring->capacity - start);
    memcpy(items, ring->items + start * bytes, first * bytes);
    memcpy((unsigned char *)items + first * bytes, ring->items, (count - first) * bytes);
    atomic_fetch_add(&ring->read, count);
    return count;
}
