"""Jobs that run a stereo chain through the live engine, from C."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from analogfx._native import ffi, lib

from analogfx._chain import Processor
from analogfx._effects import controls_of
from analogfx._effects.controls import Knob
from analogfx._host.backends.addresses import address_of
from analogfx._host.engine import Engine, Wiring

HERE = Path(__file__).parent


@cache
def compiled(name):
    """A C file of this folder, as a library."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "library.so"
        flags = ["-O2", "-shared", "-fPIC", f"-I{HERE.parent / 'csrc'}"]
        subprocess.run(["cc", *flags, HERE / name, "-o", library], check=True)
        return ctypes.CDLL(library)


def sweeps(chain, blocks, only=None):
    """For each block, a command to every knob. Each goes from end to end and back, out of step."""
    knobs = [
        (slot, name, control)
        for slot, effect in enumerate(chain.effects)
        for name, control in controls_of(effect).items()
        if isinstance(control, Knob) and only in (None, name)
    ]
    commands = []
    for block in range(blocks):
        for number, (slot, name, knob) in enumerate(knobs):
            turn = (block / blocks + number / len(knobs)) % 1
            change = chain.change(slot, name, knob.for_engine(knob.at(abs(2 * turn - 1))))
            commands.append({"verb": lib.AFX_SET, **change._asdict()})
    return commands


def driven(chain, audio, block_frames, sweeping=False, only=None):
    drive = compiled("driver.c").drive
    drive.argtypes = 6 * [ctypes.c_void_p] + 3 * [ctypes.c_size_t]
    drive.restype = ctypes.c_bool
    functions = address_of("afx_engine_process"), address_of("afx_engine_post")
    chain = Processor(chain.effects, chain.sample_rate, chain.channels)
    engine = Engine(chain, Wiring(inputs=(0, 1), output_width=2))
    out = np.empty((block_frames, 2), np.float32)
    blocks = len(audio) // block_frames
    commands = ffi.new("afx_command[]", sweeps(chain, blocks, only) if sweeping else 0)

    def job():
        data = address_of(engine.handle), audio.ctypes.data, out.ctypes.data, address_of(commands)
        if not drive(*functions, *data, blocks, block_frames, len(commands) // blocks):
            raise SystemExit("The engine stopped, or refused a command.")

    return job
