"""A network as a list of steps between tapes, packed as plan.h describes."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from .activations import Activation, Curve
from .weights import MAX_WEIGHTS, Convolution, Floats

PASS_FRAMES = 64
MAX_STRIP_FRAMES = 8
MAX_LAYER_CHANNELS = 32
CACHE_LINE_FLOATS = 16

MAX_STEPS = 4096
MAX_NUMBERS = 2 * MAX_WEIGHTS
MAX_STATE_BYTES = 32 << 20


class Operation(IntEnum):
    CONVOLVE = 0
    ACTIVATE = 1
    ADD = 2
    MULTIPLY = 3
    BLEND = 4
    LAYER = 5


@dataclass
class Tape:
    """One signal within the network."""

    number: int
    channels: int
    history_frames: int = 0
    """How far into its past it is read."""

    @property
    def length(self) -> int:
        """Of the ring, if there is one. Closing it may spoil a few frames beyond a pass."""
        passes = 1 + math.ceil((self.history_frames + MAX_STRIP_FRAMES) / PASS_FRAMES)
        return passes * PASS_FRAMES if self.history_frames else 0

    @property
    def stride(self) -> int:
        """With the margin. An odd number of cache lines spreads the rings over the cache."""
        return self.length + PASS_FRAMES + (CACHE_LINE_FLOATS if self.length else 0)


class Program:
    """Each method adds a step, and returns the tape that it writes."""

    def __init__(self, fast: bool) -> None:
        self._fast = fast
        self._tapes: list[Tape] = []
        self._steps: list[tuple[int, ...]] = []
        self._numbers: list[Floats] = []
        self._number_count = 0
        self.input = self._tape(1)

    def convolve(self, source: Tape, by: Convolution, outputs: int | None = None) -> Tape:
        """Only the first rows and columns are used, if the tapes are narrower than the weights."""
        by = by.sliced(source.channels, outputs or len(by.bias))
        taps, dilation = self._look_back(source, by)
        output = self._tape(len(by.bias))
        self._step(Operation.CONVOLVE, [output, source], by.packed(), taps=taps, dilation=dilation)
        return output

    def activate(self, source: Tape, by: Activation, rows: range | None = None) -> Tape:
        rows = rows or range(source.channels)
        output = self._tape(len(rows))
        self._step(Operation.ACTIVATE, [output, source], by.bends, curve=by.curve, row=rows.start)
        return output

    def combine(self, operation: Operation, *sources: Tape) -> Tape:
        output = self._tape(sources[0].channels)
        self._step(operation, [output, *sources])
        return output

    def suits_fast_layer(self, channels: int, activation: Activation) -> bool:
        fits_tiles = channels <= MAX_LAYER_CHANNELS and 0 in (channels % 2, channels % 3)
        has_curve = activation.curve is Curve.TANH or activation.leak is not None
        return self._fast and fits_tiles and has_curve

    def fast_layer(
        self,
        source: Tape,
        condition: Tape,
        skip: Tape,
        dilated: Convolution,
        mix_in: Convolution,
        activation: Activation,
        pointwise: Convolution | None,
    ) -> Tape:
        """See layer.h. It adds to `skip` in place."""
        width = source.channels
        taps, dilation = self._look_back(source, dilated)
        output = self._tape(width) if pointwise else None
        packed = [part.sliced(width, width).packed() for part in (dilated, pointwise) if part]
        numbers = np.concatenate([[activation.leak or 0], mix_in.weight[:width, 0, 0], *packed])
        tapes = [output, source, condition, skip]
        self._step(Operation.LAYER, tapes, numbers, taps, dilation, activation.curve)
        return output or source

    def pack(self, output: Tape) -> bytes:
        tapes = []
        floats = (1 + len(self._tapes) // CACHE_LINE_FLOATS) * CACHE_LINE_FLOATS
        for tape in self._tapes:
            tapes.append((floats, tape.channels, tape.length, tape.stride))
            floats += tape.channels * tape.stride
        if 4 * floats > MAX_STATE_BYTES:
            raise ValueError(
                f"the model is too large: it needs {4 * floats >> 20:,} MB for each channel. "
                f"The limit is {MAX_STATE_BYTES >> 20} MB."
            )
        numbers = np.concatenate(self._numbers)
        if not np.all(np.abs(numbers) <= np.finfo(np.float32).max):
            raise ValueError("the model's weights are far too large.")
        parts = np.array(tapes, np.int32), np.array(self._steps, np.int32)
        body = b"".join(part.tobytes() for part in (*parts, numbers.astype(np.float32)))
        header = np.array([0, floats, len(tapes), len(self._steps), output.number], np.int32)
        header[0] = header.nbytes + len(body)
        return header.tobytes() + body

    def _tape(self, channels: int) -> Tape:
        self._tapes.append(Tape(len(self._tapes), channels))
        return self._tapes[-1]

    def _look_back(self, source: Tape, by: Convolution) -> tuple[int, int]:
        taps, dilation = by.weight.shape[2], by.dilation
        source.history_frames = max(source.history_frames, (taps - 1) * dilation)
        return taps, dilation

    def _step(
        self,
        operation: Operation,
        tapes: list[Tape | None],
        numbers: ArrayLike = (),
        taps: int = 0,
        dilation: int = 0,
        curve: int = 0,
        row: int = 0,
    ) -> None:
        operands = [tape.number if tape else -1 for tape in [*tapes, None, None][:4]]
        self._steps.append((operation, *operands, taps, dilation, curve, row, self._number_count))
        self._numbers.append(np.asarray(numbers, np.float64).ravel())
        self._number_count += len(self._numbers[-1])
        if len(self._steps) > MAX_STEPS or self._number_count > MAX_NUMBERS:
            raise ValueError("the model is too large: it has too many layers of this size.")
