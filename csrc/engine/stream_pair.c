/* What PortAudio calls when input and output are two streams. The engine runs in the output's. */
#include "analogfx.h"
#include "clock.h"
#include "portaudio.h"

/* Not PortAudio's own times: each stream may count from its own start, and some give only 0. */
static double now_s(void) { return (double)afx_now_ns() / 1e9; }

int afx_portaudio_capture(const void *in, void *out, unsigned long frames, const void *times,
                          unsigned long flags, void *state) {
    const afx_stream_pair *pair = state;
    (void)out, (void)times;
    if (flags & PORTAUDIO_LOST_AUDIO) afx_engine_note_dropout(pair->engine);
    if (in) afx_bridge_push(pair->bridge, in, frames, now_s());
    return PORTAUDIO_CONTINUE;
}

/* The stream is opened with a fixed block, which PortAudio keeps to whatever the device does. */
int afx_portaudio_play(const void *in, void *out, unsigned long frames, const void *times,
                       unsigned long flags, void *state) {
    const afx_stream_pair *pair = state;
    (void)in;
    if (frames > pair->block_frames) return PORTAUDIO_ABORT;
    const afx_bridge_outcome outcome = afx_bridge_pull(pair->bridge, pair->block, frames, now_s());
    if (outcome == AFX_BRIDGE_GAP) afx_engine_note_dropout(pair->engine);
    const int verdict = afx_portaudio_process(pair->block, out, frames, times, flags, pair->engine);
    return outcome == AFX_BRIDGE_DEAD ? PORTAUDIO_COMPLETE : verdict;
}
