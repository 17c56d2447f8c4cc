"""How evenly the convolver spreads its work."""

import ctypes

import numpy as np

from analogfx._chain import Processor
from analogfx._host.backends.addresses import address_of

from .driver import compiled
from .music import RATE_HZ, music
from .rows import RESPONSES
from .timing import Figure

BLOCK_FRAMES = 64
BLOCKS = 1024  # whole rounds of every stage, so that a block has the same work in each run


def spread(names, rounds):
    """The dearest block of 64 frames over the mean, in mono, from C"""
    audio = np.ascontiguousarray(music(2)[:, 0], np.float32)
    out = np.empty(BLOCK_FRAMES, np.float32)
    for name in (name for name in names if name in RESPONSES):
        time_blocks = compiled("responses.c").time_blocks
        time_blocks.argtypes = 5 * [ctypes.c_void_p] + 2 * [ctypes.c_size_t]
        chain = Processor(RESPONSES[name].effects, RATE_HZ, 1)
        runs_s = np.empty((rounds, BLOCKS))
        for run_s in runs_s:
            callee = address_of("afx_chain_process"), address_of(chain.handle)
            buffers = (array.ctypes.data for array in (audio, out, run_s))
            time_blocks(*callee, *buffers, BLOCKS, BLOCK_FRAMES)
        times_s = np.median(runs_s, axis=0)  # an interrupt is not the block's own cost
        yield Figure(name, times_s.max() / times_s.mean(), 10, note=f"{times_s.max() * 1e6:.0f} us")
