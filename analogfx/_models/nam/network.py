"""One network of any architecture, packed for csrc/effects/nam/network.h and brought to rest."""

import math
import struct

import numpy as np
from numpy.typing import NDArray

from ..._native import ffi, lib
from . import wavenet
from .lstm import pack_lstm
from .wavenet.fields import Fields

ARCHITECTURES = (*wavenet.ARCHITECTURES, "LSTM")
ALIGNMENT_BYTES = 64

WARM_UP_S = 0.5
"""The silence that an LSTM hears first, as in NAM's own player. The others settle at once."""

_HEADER = struct.Struct("=2i56x")


class Network:
    """Raises a ValueError that names the key, from the top of `model`."""

    def __init__(self, model: Fields, rate_hz: float, size: float = 1) -> None:
        architecture = model["architecture"].choice(ARCHITECTURES)
        if is_recurrent := architecture == "LSTM":
            plan = pack_lstm(model)
        else:
            config, weights = model["config"].value, model["weights"].value
            plan = wavenet.make_plan(architecture, config, weights, size)
        self.packed = _aligned(_HEADER.pack(is_recurrent, len(plan)) + plan)
        if is_recurrent:
            self._run(np.zeros(round(WARM_UP_S * rate_hz), np.float32), keep=True)
        self.resting_output = float(self.play(np.zeros(1, np.float32))[0])
        if not math.isfinite(self.resting_output):
            raise ValueError("weights overflow even in silence. The file may be damaged.")

    def play(self, dry: NDArray[np.float32]) -> NDArray[np.float32]:
        """From rest, at the model's own rate."""
        wet = dry.copy()
        self._run(wet, keep=False)
        return wet

    def _run(self, samples: NDArray[np.float32], *, keep: bool) -> None:
        packed, audio = ffi.from_buffer(self.packed), ffi.from_buffer("float[]", samples)
        outcome = lib.afx_nam_try(packed, len(packed), audio, len(audio), keep)
        if outcome == lib.AFX_NO_MEMORY:
            raise MemoryError("There is no memory for the model.")
        if outcome == lib.AFX_REFUSED:
            raise LookupError("The engine cannot read the network: rebuild the extension.")


def _aligned(data: bytes) -> NDArray[np.uint8]:
    """Padded, so that what follows it is aligned too."""
    length = len(data) + -len(data) % ALIGNMENT_BYTES
    room = np.zeros(length + ALIGNMENT_BYTES, np.uint8)
    aligned = room[-room.ctypes.data % ALIGNMENT_BYTES :][:length]
    aligned[: len(data)] = np.frombuffer(data, np.uint8)
    return aligned
