"""Finds the RNNoise library, and learns what csrc/effects/rnnoise.c must know of it."""

import ctypes
import ctypes.util
import struct
import sys
import zlib
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._errors import PresetError
from .._extras import how_to_install
from .inner_rate import inner_rate_plan

RATE_HZ = 48_000
FRAME_SAMPLES = 480
MOST_FIXED_BYTES = 4064
PROBE_FRAMES = 8

_HEADER = struct.Struct(f"=QIII12x{MOST_FIXED_BYTES}s")


class Library(NamedTuple):
    process_frame_address: int
    state_bytes: int
    fixed: bytes
    """How every state starts: with the addresses of the weights, which hold in this process."""
    fingerprint: int
    """Tells this build from one that could not read its states."""
    delay_samples: int


def engine_data(sample_rate_hz: float) -> bytes:
    """An `rnnoise_library`, and the plan that follows it."""
    found = library()
    header = _HEADER.pack(
        found.process_frame_address,
        found.fingerprint,
        found.state_bytes,
        len(found.fixed),
        found.fixed,
    )
    waiting_samples = FRAME_SAMPLES - 1  # for a frame to fill
    return header + inner_rate_plan(sample_rate_hz, RATE_HZ, found.delay_samples + waiting_samples)


@cache
def library() -> Library:
    """The first that will do. It is never unloaded. Raises PresetError."""
    faults = ""
    for path in _candidates():
        try:
            return _examine(ctypes.CDLL(path))
        except (OSError, AttributeError) as fault:
            faults += f"{path} will not do: {fault}. "
    raise PresetError(
        f"method: rnnoise needs the RNNoise library, which method: spectral does not. {faults}"
        + _how_to_get_it()
    )


def _how_to_get_it() -> str:
    system = "Your system's rnnoise package will do, from version 0.2"
    if find_spec("pyrnnoise"):  # Its wheel for macOS installs on Intel, but holds only ARM code.
        return f"{system}."
    where = " on Apple silicon with macOS 15 or later" if sys.platform == "darwin" else ""
    return f"{system}, and so will pyrnnoise{where}. {how_to_install('pyrnnoise')}"


def _candidates() -> Iterator[str]:
    # Only found, since importing it would bring in an audio toolkit and matplotlib.
    if package := find_spec("pyrnnoise"):
        for folder in package.submodule_search_locations or ():
            for name in ("librnnoise.so", "librnnoise.dylib", "rnnoise.dll"):
                if (path := Path(folder, name)).is_file():
                    yield str(path)
    if system := ctypes.util.find_library("rnnoise"):
        yield system


def _examine(loaded: ctypes.CDLL) -> Library:
    """Versions differ in their delay and in how they keep a state, and none tells its number."""
    if loaded.rnnoise_get_frame_size() != FRAME_SAMPLES:
        raise OSError("its frames are not 10 ms long")
    state, other = (ctypes.create_string_buffer(loaded.rnnoise_get_size()) for _ in range(2))
    if loaded.rnnoise_init(state, None) or loaded.rnnoise_init(other, None):
        raise OSError("it has no model built in")
    fixed = state.raw.rstrip(b"\0")

    dry = np.random.default_rng(0).normal(0, 3000, (PROBE_FRAMES, FRAME_SAMPLES)).astype(np.float32)
    wet = np.zeros_like(dry)
    for given, taken in zip(dry, wet, strict=True):
        loaded.rnnoise_process_frame(state, taken.ctypes, given.ctypes)
    if len(fixed) > MOST_FIXED_BYTES or not all(s.raw.startswith(fixed) for s in (state, other)):
        raise OSError("its state cannot be copied")

    likeness = [np.sum(wet[late:] * dry[: PROBE_FRAMES - late]) for late in range(PROBE_FRAMES)]
    return Library(
        process_frame_address=ctypes.cast(loaded.rnnoise_process_frame, ctypes.c_void_p).value or 0,
        state_bytes=len(state),
        fixed=fixed,
        fingerprint=zlib.crc32(wet.tobytes()),
        delay_samples=FRAME_SAMPLES * int(np.argmax(likeness)),
    )
