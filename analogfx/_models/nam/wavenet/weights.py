"""A model's flat list of weights, handed out as convolutions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .fields import LARGEST_NUMBER, Fields

Floats = NDArray[np.float64]

MAX_WEIGHTS = 1_000_000
"""Each is a multiply-add for every frame, so more could not be played live. A1 has 13,802."""


class Convolution(NamedTuple):
    weight: Floats
    """By output, input and tap. The last tap meets the newest frame."""
    bias: Floats
    dilation: int = 1

    def sliced(self, inputs: int, outputs: int) -> "Convolution":
        return Convolution(self.weight[:outputs, :inputs], self.bias[:outputs], self.dilation)

    def rows_from(self, first: int) -> "Convolution":
        return Convolution(self.weight[first:], self.bias[first:], self.dilation)

    def packed(self) -> Floats:
        """As convolve.h reads it."""
        return np.concatenate([self.bias, self.weight.T[::-1].ravel()])


def without_bias(weight: Floats) -> Convolution:
    return Convolution(weight, np.zeros(len(weight)))


class Weights:
    """Past the end of the list it hands out ones, so that `finish` can say how many are needed."""

    def __init__(self, field: Fields) -> None:
        self._field = field
        self._values = _numbers(field)
        self._taken = 0
        self._ungrouped = 0

    def take(self, count: int) -> Floats:
        values = self._values[self._taken : self._taken + count]
        self._taken += count
        return values if len(values) == count else np.ones(count)

    def convolution(
        self,
        inputs: int,
        outputs: int,
        taps: int = 1,
        dilation: int = 1,
        *,
        groups: Fields | None = None,
        bias: bool = True,
    ) -> Convolution:
        """Groups become blocks on the diagonal of one full matrix."""
        count = groups.otherwise(1).count() if groups else 1
        if groups and (inputs % count or outputs % count):
            groups.expected(f"a divisor of both {inputs} and {outputs} channels")
        self._ungrouped += outputs * inputs * taps
        if self._ungrouped > MAX_WEIGHTS:
            raise ValueError(f"the model is too large: it needs over {MAX_WEIGHTS:,} weights.")
        shape = count, outputs // count, inputs // count, taps
        blocks = self.take(outputs * inputs // count * taps).reshape(shape)
        weight = blocks if count == 1 else np.einsum("gh,goik->gohik", np.eye(count), blocks)
        biases = self.take(outputs) if bias else np.zeros(outputs)
        return Convolution(weight.reshape(outputs, inputs, taps), biases, dilation)

    def finish(self) -> None:
        if self._taken != len(self._values):
            self._field.refuse(
                f"has {len(self._values):,} numbers, but the config needs {self._taken:,}. "
                "The file may be damaged: get it again."
            )


def _numbers(field: Fields) -> Floats:
    values = field.value
    if not isinstance(values, list | np.ndarray):
        field.expected("a list of numbers")
    if len(values) > MAX_WEIGHTS:
        field.refuse(f"has {len(values):,} numbers. The limit is {MAX_WEIGHTS:,}.")
    if isinstance(values, list) and not set(map(type, values)) <= {int, float}:
        field.expected("a flat list of numbers")
    try:
        numbers = np.asarray(values, np.float64)
    except OverflowError:
        numbers = np.array([np.inf])
    if not np.all(np.abs(numbers) <= LARGEST_NUMBER):
        field.refuse("holds a number that is not finite, or is far too large.")
    return numbers.astype(np.float32).astype(np.float64)
