"""A capture's numbers as the vector that the fit moves, and what is likely before any listening."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._models.capture.design import Floats
from ..._models.capture.model import LIMITS, Capture


class Scale(NamedTuple):
    unit: float | None
    """The size of a large change, or None for a number that moves by ratios."""

    spread: float
    """How many such changes from its default would be no surprise."""


_SCALES = {
    "pre_gain_db": Scale(6, np.inf),
    "post_gain_db": Scale(6, np.inf),
    "curve_gain_db": Scale(6, np.inf),
    "detector_attack_ms": Scale(None, 2),
    "detector_release_ms": Scale(None, 2),
    "smoother_attack_ms": Scale(None, 2),
    "smoother_release_ms": Scale(None, 2),
    "smoother_weights": Scale(None, 2),
    "highpass_hz": Scale(10, 2),
    "emphasis_db": Scale(6, 0.5),
    "emphasis_hz": Scale(None, 1),
    "feedback": Scale(0.3, 3),
    "detector_floor_db": Scale(3, np.inf),
    "detector_reach_db": Scale(6, 40),
    "release_haste": Scale(0.5, 2),
    "smoother_exponent": Scale(1, 2),
    "ceiling_db": Scale(3, np.inf),
    "ceiling_knee": Scale(0.3, 1),
}
_BEND_SPREAD = 0.11  # in dB per dB, from one stretch of the curve to the next
_WRONG_WAY_SPREAD = 0.02  # likewise, for a gain that rises or an output that falls
_LOPSIDED_SPREAD = 0.7  # the log of a detector's time for one sign over the other's


class Unknowns:
    """Some fields of a capture. The others stay as they are. `least` narrows their limits."""

    def __init__(self, capture: Capture, names: Sequence[str], least: Mapping[str, float]) -> None:
        self._capture, self._names = capture, names
        self._sizes = [np.size(getattr(capture, name)) for name in names]
        scales = [_SCALES[name] for name in names]
        self._by_ratio = self._spread_out([scale.unit is None for scale in scales]) > 0
        self._units = self._spread_out([scale.unit or 1 for scale in scales])
        self._spreads = self._spread_out([scale.spread for scale in scales])
        self._low = self._spread_out([max(LIMITS[n].low, least.get(n, -np.inf)) for n in names])
        self._high = self._spread_out([LIMITS[name].high for name in names])
        self.bounds = self._encode(self._low), self._encode(self._high)
        self.start = self._vector(capture)
        points = {"curve_level_db": capture.curve_level_db, "curve_gain_db": capture.curve_gain_db}
        self._usual = self._vector(Capture(**points))  # type: ignore[arg-type]

    def capture(self, vector: Floats) -> Capture:
        numbers = vector * self._units
        numbers[self._by_ratio] = np.exp(numbers[self._by_ratio])
        parts = np.split(numbers.clip(self._low, self._high), np.cumsum(self._sizes)[:-1])
        changes: dict[str, Any] = {
            name: part.tolist() if LIMITS[name].sizes else part.item()
            for name, part in zip(self._names, parts, strict=True)
        }
        return replace(self._capture, **changes)

    def surprise(self, vector: Floats, capture: Capture) -> Floats:
        """How far a guess is from a usual compressor with a smooth curve, in spreads."""
        slopes = np.diff(capture.curve_gain_db) / np.diff(capture.curve_level_db)
        sides = np.log([capture.detector_attack_ms, capture.detector_release_ms])
        return np.concatenate(
            [
                (vector - self._usual) / self._spreads,
                np.diff(slopes, prepend=0) / _BEND_SPREAD,
                (slopes - slopes.clip(-1, 0)) / _WRONG_WAY_SPREAD,
                (sides[:, 0] - sides[:, 1]) / _LOPSIDED_SPREAD,
            ]
        )

    def _spread_out(self, for_each_field: Sequence[float]) -> Floats:
        return np.repeat(np.array(for_each_field, np.float64), self._sizes)

    def _vector(self, capture: Capture) -> Floats:
        numbers = np.hstack([getattr(capture, name) for name in self._names])
        return self._encode(numbers.clip(self._low, self._high))

    def _encode(self, numbers: Floats) -> Floats:
        vector: Floats = numbers / self._units
        vector[self._by_ratio] = np.log(vector[self._by_ratio])
        return vector
