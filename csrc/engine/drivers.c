/* What PortAudio and JACK call. Their few types are spelt out here, so that the engine builds
 * and loads where neither is installed. */
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <pthread.h>
#endif

#include "analogfx.h"
#include "portaudio.h"

/* ---- PortAudio ---- */

int afx_portaudio_process(const void *in, void *out, unsigned long frames, const void *times,
                          unsigned long flags, void *engine) {
    (void)times;
    if (flags & PORTAUDIO_LOST_AUDIO) afx_engine_note_dropout(engine);
    return afx_engine_process(engine, in, out, frames) ? PORTAUDIO_CONTINUE : PORTAUDIO_COMPLETE;
}

/* ---- JACK ---- */

enum { JACK_CAPTURE_LATENCY, JACK_PLAYBACK_LATENCY };

struct afx_jack {
    afx_jack_config config;
    _Atomic uint32_t latency_frames;
};

afx_jack *afx_jack_new(const afx_jack_config *config) {
    afx_jack *jack = calloc(1, sizeof *jack);
    if (jack) jack->config = *config;
    return jack;
}

void afx_jack_free(afx_jack *jack) { free(jack); }

void afx_midi_queue(afx_ring *queue, const uint8_t *bytes, size_t length) {
    afx_midi_message message = {.length = (uint8_t)length};
    /* System messages, a clock's ticks among them, would only crowd the others out. */
    if (length < 1 || length > sizeof message.bytes || bytes[0] >= 0xf0) return;
    memcpy(message.bytes, bytes, length);
    afx_ring_write(queue, &message, 1);
}

static void queue_midi(const afx_jack_config *c, uint32_t frames) {
    void *buffer = c->port_get_buffer(c->midi_in, frames);
    const uint32_t count = buffer ? c->midi_get_event_count(buffer) : 0;
    for (uint32_t k = 0; k < count; k++) {
        afx_jack_midi_event event;
        if (c->midi_event_get(&event, buffer, k) == 0)
            afx_midi_queue(c->midi, event.bytes, event.length);
    }
}

/* The buffers are asked for in every cycle, as they move when the block size changes. */
int afx_jack_process(uint32_t frames, void *jack) {
    const afx_jack_config *c = &((afx_jack *)jack)->config;
    const float *in[AFX_LIVE_CHANNELS];
    float *out[AFX_LIVE_CHANNELS];
    queue_midi(c, frames);
    for (int k = 0; k < AFX_LIVE_CHANNELS; k++) {
        in[k] = c->port_get_buffer(c->inputs[k], frames);
        out[k] = c->port_get_buffer(c->outputs[k], frames);
        if (!in[k] || !out[k]) return 0; /* PipeWire has none while it relinks a port */
    }
    afx_engine_process_planar(c->engine, in, out, frames);
    return 0;
}

/* libjack ends its threads by cancelling them. One that is cancelled while it waits for the GIL
 * dies holding the GIL's mutex, and no Python thread ever runs again. */
#ifndef _WIN32
static int hold_off_cancelling(void) {
    int before;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
    return before;
}
static void restore_cancelling(int before) { pthread_setcancelstate(before, &before); }
#else
static int hold_off_cancelling(void) { return 0; }
static void restore_cancelling(int before) { (void)before; }
#endif

int afx_jack_process_in_python(uint32_t frames, void *jack) {
    const int before = hold_off_cancelling();
    ((afx_jack *)jack)->config.python_process(frames);
    restore_cancelling(before);
    return 0;
}

void afx_jack_shut_down_in_python(void *jack) {
    const int before = hold_off_cancelling();
    ((afx_jack *)jack)->config.python_shutdown();
    restore_cancelling(before);
}

int afx_jack_note_xrun(void *engine) {
    afx_engine_note_dropout(engine);
    return 0;
}

void afx_jack_set_latency(afx_jack *jack, uint32_t frames) {
    atomic_store(&jack->latency_frames, frames);
}

/* Capture latency flows from the inputs to the outputs, and playback latency the other way. */
void afx_jack_pass_latency(int mode, void *state) {
    afx_jack *jack = state;
    const afx_jack_config *c = &jack->config;
    void *const *from = mode == JACK_CAPTURE_LATENCY ? c->inputs : c->outputs;
    void *const *to = mode == JACK_CAPTURE_LATENCY ? c->outputs : c->inputs;
    const uint32_t own_frames = atomic_load(&jack->latency_frames);

    afx_jack_range slowest = {0, 0};
    for (int k = 0; k < AFX_LIVE_CHANNELS; k++) {
        afx_jack_range range = {0, 0};
        c->port_get_latency_range(from[k], mode, &range);
        if (range.most > slowest.most) slowest = range;
    }
    afx_jack_range total = {slowest.least + own_frames, slowest.most + own_frames};
    for (int k = 0; k < AFX_LIVE_CHANNELS; k++) c->port_set_latency_range(to[k], mode, &total);
}

void afx_jack_ignore(const char *message) { (void)message; }

void afx_jack_keep_latency(int mode, void *jack) {
    (void)mode;
    (void)jack;
}
