#ifndef AFX_ENGINE_PIECE_H
#define AFX_ENGINE_PIECE_H

#include "analogfx.h"

/* The engine cuts a block into pieces no longer than this, so its buffers have a fixed size. */
enum { PIECE_FRAMES = 256, PIECE_SAMPLES = PIECE_FRAMES * AFX_LIVE_CHANNELS };

#endif
