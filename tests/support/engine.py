"""The live engine, with the test as its driver."""

import threading
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
from analogfx._native import ffi, lib
from scipy.signal import butter, sosfilt

from analogfx import Gain
from analogfx._chain import Processor
from analogfx._control import Desk
from analogfx._host.engine import Engine, Wiring
from analogfx._host.stagehand import Stagehand
from analogfx._presets import load_preset

from .host import TIMEOUT_S, wait_until
from .signals import peak_db, tone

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


class Rig:
    """A mono input, a desk and an engine with a stereo output, as `run` joins them.

    Each chain is a preset, in YAML without its brackets. Make the rig in a folder of its own.
    """

    def __init__(self, *chains, rate_hz=RATE_HZ, block_frames=4800):
        self.paths = [Path(f"{place}.yaml").resolve() for place in range(len(chains))]
        for path, chain in zip(self.paths, chains, strict=True):
            path.write_text(f"chain: [{chain}]\n")
        self.desk = Desk(self.paths)
        self.engine = Engine(Processor(self.desk.effects, rate_hz, 1, 2), MONO)
        self.desk.attach(self.engine)
        self.desk.wait()
        self._block_frames = block_frames
        self.play(np.zeros(FADE_FRAMES))

    def play(self, dry):
        starts = range(0, len(dry), self._block_frames)
        return np.concatenate([drive(self.engine, dry[n : n + self._block_frames]) for n in starts])

    def rewrite(self, chain):
        """Edit the file of the preset that is playing."""
        path = self.paths[self.desk.index]
        path.write_text(f"chain: [{chain}]\n")
        self.desk.reload(path)

    def perform(self, dry, moves):
        """Play, and make each move at its frame. The audio stands still while a chain is built."""
        wet = []
        for start, end in pairwise([0, *moves, len(dry)]):
            if start in moves:
                moves[start]()
                self.desk.wait()
            wet.append(self.play(dry[start:end]))
        return np.concatenate(wet)


@contextmanager
def held_builder():
    """No chain that is asked for within the block is built before its end."""
    released, build, threads = threading.Event(), Stagehand._build, []

    def held(stagehand, effects):
        threads.append(threading.current_thread())
        assert threads[-1] is not threading.main_thread()
        assert released.wait(TIMEOUT_S)
        return build(stagehand, effects)

    with patch.object(Stagehand, "_build", held):
        try:
            yield SimpleNamespace(
                threads=threads, wait_until_asked=lambda: wait_until(lambda: threads, "a build")
            )
        finally:
            released.set()


def click_db(wet, since_frame, rate_hz=RATE_HZ):
    """The peak above 5 kHz, where a low tone has nothing."""
    treble = sosfilt(butter(8, min(5000, rate_hz / 4), "high", fs=rate_hz, output="sos"), wet, 0)
    return peak_db(treble[since_frame:])


def note(seconds=0.05, level_db=-12, rate_hz=RATE_HZ):
    """A low tone that swells and dies, so that it has no click of its own."""
    dry = tone(220, level_db, seconds, rate_hz)
    return dry * np.hanning(len(dry))


def padded(dry, frames, before=0):
    return np.pad(dry, (before, frames - before - len(dry)))
