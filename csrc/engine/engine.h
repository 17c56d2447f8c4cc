/* What engine.c, the audio thread's side, shares with control.c. */
#ifndef AFX_ENGINE_H
#define AFX_ENGINE_H

#include <stdatomic.h>

#include "analogfx.h"
#include "dsp/fade.h"
#include "inlet.h"
#include "lag.h"
#include "level.h"
#include "stage.h"
#include "tap.h"

enum { COMMAND_CAPACITY = 1024, RETIRED_CAPACITY = 64 };

struct afx_engine {
    afx_engine_config config;
    int channels, wet_channels; /* into the chains, and out of them */
    int metered_sockets;
    afx_ring *commands;

    /* The audio thread's own. */
    inlet inlet;
    stage stage;
    tap tap;
    lag_watch lag;
    fade engaged, unmuted, running;
    uint64_t stop_frame;
    afx_command next;
    bool next_is_waiting;
    float dry[PIECE_SAMPLES], wet[PIECE_SAMPLES], bypassed[PIECE_SAMPLES];

    /* Shared with the control thread: see afx_reading. */
    level_meter input[AFX_LIVE_CHANNELS], output[AFX_LIVE_CHANNELS];
    level_meter sockets[AFX_METERED_SOCKETS];
    _Atomic uint64_t frames, busy_ns, clipped_samples, dropouts, block_frames;
    _Atomic bool finished;
    _Atomic double buffer_s; /* see afx_engine_infer_dropouts */
    _Atomic bool mono;       /* see afx_engine_set_mono */
};

#endif
