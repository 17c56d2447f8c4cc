"""The numbers that the fit moves, and what is likely of them before any listening."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._models.capture.blocks import Floats
from ..._models.capture.model import CaptureV2, limits_of
from . import curve

Guess = Mapping[str, Any]
"""Numbers or tuples by name: a capture's fields, its curve's shape, and each take's offsets."""


class Scale(NamedTuple):
    unit: float | None
    """The size of a large change, or None for a number that moves by ratios."""

    spread: float
    """How many such changes from its usual value would be no surprise."""

    limits: tuple[float, float] | None = None
    """If not those of the capture's field."""


SCALES = {
    "threshold_db": Scale(6, 20, (-120, 60)),
    "slope": Scale(0.2, 5, (0, 1)),
    "knee_db": Scale(None, 1.5, (1, 60)),
    "bumps_db": Scale(1, 1, (-12, 12)),
    "post_gain_db": Scale(3, 20),
    "detector_attack_ms": Scale(None, 3),
    "detector_release_ms": Scale(None, 3),
    "smoother_attack_ms": Scale(None, 2),
    "smoother_release_ms": Scale(None, 2),
    "smoother_weights": Scale(None, 2, (1e-4, 1)),
    "smoother_exponent": Scale(0.5, 0.5),
    "highpass_hz": Scale(5, 4),
    "emphasis_db": Scale(4, 1),
    "emphasis_hz": Scale(None, 1),
    "bass_cut_hz": Scale(None, 2, (1, 2_000)),
    "bass_cut_q": Scale(None, 1),
    "rms_weight": Scale(0.3, 5),
    "rms_ms": Scale(None, 2),
    "feedback": Scale(0.3, 3),
    "attack_haste": Scale(0.5, 2),
    "release_haste": Scale(0.5, 2),
    "release_memory": Scale(1, 1),
    "release_lean": Scale(0.4, 3),
    "smoother_series": Scale(0.4, 3),
    "smoother_rivalry": Scale(0.3, 3),
    "detector_floor_db": Scale(3, 20),
    "detector_reach_db": Scale(6, 40, (8, 200)),  # any less, and it is deaf to spikes
    "allpass_hz": Scale(3, 2),
    "ceiling_db": Scale(3, 20),
    "ceiling_knee": Scale(0.3, 1),
    "filter_db": Scale(2, 1.5),
    "delays_frames": Scale(1, 1, (-32, 32)),
    "lags_rad": Scale(0.5, 4, (-20, 20)),
    "offsets_db": Scale(3, 2, (-60, 60)),
}
AFTER_THE_ENGINE = ("filter_db", "delays_frames", "lags_rad", "offsets_db")
"""These are applied to what was played, so a change in them needs no playing."""

_FIELDS = limits_of(CaptureV2)
_FILTER_BEND_DB = 1.5  # from each three points to the next
_BUMP_BEND_DB = 1.5
_PINNED_DB = 0.01


def capture_of(guess: Guess) -> CaptureV2:
    """Unchecked, since a fit makes thousands and its bounds keep them legal."""
    capture = object.__new__(CaptureV2)
    vars(capture).update({name: guess[name] for name in _FIELDS if name in guess})
    vars(capture).update(curve_gain_db=tuple(curve.gains_db(guess).tolist()))
    return capture


class Unknowns:
    """Some numbers of a guess, as a vector. The others stay as they are."""

    def __init__(self, guess: Guess, names: Collection[str], usual: Guess) -> None:
        self._guess, self._places, end = guess, {}, 0
        for name in filter(names.__contains__, SCALES):
            self._places[name] = slice(end, end := end + np.size(guess[name]))
        scales = [SCALES[name] for name in self._places]
        limits = [SCALES[name].limits or _FIELDS[name][:2] for name in self._places]
        self._by_ratio = self._spread_out([scale.unit is None for scale in scales]) > 0
        self._units = self._spread_out([scale.unit or 1 for scale in scales])
        self._spreads = self._spread_out([scale.spread for scale in scales])
        self._low, self._high = map(self._spread_out, zip(*limits, strict=True))
        self.bounds = self._encode(self._low), self._encode(self._high)
        self.start, self._usual = self._vector(guess), self._vector(usual)

    def guess(self, vector: Floats) -> Guess:
        numbers = vector * self._units
        numbers[self._by_ratio] = np.exp(numbers[self._by_ratio])
        values = numbers.clip(self._low, self._high).tolist()
        return {**self._guess} | {
            name: tuple(values[at]) if isinstance(self._guess[name], tuple) else values[at.start]
            for name, at in self._places.items()
        }

    def surprises(self, vectors: Floats) -> Floats:
        """How far each guess is from a usual compressor with smooth curves, in spreads."""
        away = vectors - self._usual
        bends = [
            np.diff((away * self._units)[:, self._places[name]], 2) / bend_db
            for name, bend_db in (("filter_db", _FILTER_BEND_DB), ("bumps_db", _BUMP_BEND_DB))
            if name in self._places
        ]
        # The capture's gain is that of the first take, in the middle of the band.
        pins = [
            (away * self._units)[:, self._places[name]][:, part].mean(axis=1) / _PINNED_DB
            for name, part in (("filter_db", slice(2, 6)), ("offsets_db", slice(1)))
            if name in self._places
        ]
        # Most filters are nearly flat, but one that is not may be anything.
        spreads = away / self._spreads
        spreads = np.where(self.among(["filter_db"]), np.arcsinh(spreads), spreads)
        return np.column_stack([spreads, *map(np.arcsinh, bends), *pins])

    def among(self, names: Collection[str]) -> NDArray[np.bool_]:
        return self._spread_out([name in names for name in self._places]) > 0

    def _spread_out(self, for_each_name: Collection[float]) -> Floats:
        sizes = [at.stop - at.start for at in self._places.values()]
        return np.repeat(np.array(for_each_name, np.float64), sizes)

    def _vector(self, guess: Guess) -> Floats:
        numbers = np.hstack([guess[name] for name in self._places])
        return self._encode(numbers.clip(self._low, self._high))

    def _encode(self, numbers: Floats) -> Floats:
        vector: Floats = numbers / self._units
        vector[self._by_ratio] = np.log(vector[self._by_ratio])
        return vector
