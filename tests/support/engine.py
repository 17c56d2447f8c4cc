"""The live engine, with the test as its driver."""

import numpy as np
from analogfx._native import ffi, lib

from analogfx import Gain
from analogfx._chain import Processor
from analogfx._host.engine import Engine, Wiring
from analogfx._presets import load_preset

RATE_HZ = 48_000
FADE_FRAMES = 960
MONO = Wiring(inputs=(0,), output_width=2)


def drive(engine, audio, output_width=2):
    dry = np.ascontiguousarray(audio, np.float32)
    wet = np.full((len(dry), output_width), np.nan, np.float32)
    buffers = (ffi.from_buffer("float[]", side) for side in (dry, wet))
    lib.afx_engine_process(engine.handle, *buffers, len(dry))
    return wet


def faded_in(chain, wiring=MONO):
    engine = Engine(chain, wiring)
    drive(engine, np.zeros((FADE_FRAMES, wiring.input_width)), wiring.output_width)
    engine.poll()
    return engine


def steady(engine, frames=2 * FADE_FRAMES):
    """The output for an input of 0.5."""
    return drive(engine, np.full(frames, 0.5))[:, 0]


def gain(gain_db=0, channels=1):
    return Processor([Gain(gain_db=gain_db)], RATE_HZ, channels)


def load(preset):
    return Processor(load_preset(preset).effects, RATE_HZ, 1)
