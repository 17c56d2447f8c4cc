"""From floats to the samples that a file stores."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .formats import BITS, LOSSY
from .source import Block

_DITHERED_UP_TO_BITS = 16


class Quantiser:
    """Rounds, dithers and clips. libsndfile's own conversion would truncate, or wrap round."""

    def __init__(self, subtype: str) -> None:
        self._subtype = subtype
        self._random = np.random.default_rng(0)  # the same input gives the same file
        self.peak = 0.0
        self.clipped_samples = 0

    def __call__(self, block: Block) -> NDArray[Any]:
        magnitude = np.abs(block)
        self.peak = max(self.peak, float(magnitude.max(initial=0)))
        if self._subtype in ("FLOAT", "DOUBLE"):
            return block
        self.clipped_samples += int(np.count_nonzero(magnitude > 1))
        block = np.clip(block, -1, 1)
        if self._subtype in LOSSY:
            return block
        if self._subtype in ("ULAW", "ALAW"):
            return np.rint(block * 32767).astype(np.int16)
        return self._integers(block, BITS[self._subtype])

    def _integers(self, block: Block, bits: int) -> NDArray[np.int32]:
        full_scale = 2.0 ** (bits - 1)
        steps = block.astype(np.float64)
        steps *= full_scale
        if bits <= _DITHERED_UP_TO_BITS:
            # Triangular dither makes the error's mean and power independent of the signal.
            uniform = self._random.random((*steps.shape, 2), np.float32)
            steps += uniform[..., 0] - uniform[..., 1]
        np.clip(np.rint(steps, out=steps), -full_scale, full_scale - 1, out=steps)
        return steps.astype(np.int32) << (32 - bits)
