"""The numbers for those blocks of a capture that every version has."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._native import lib
from .model import Capture

Floats = NDArray[np.float64]

TONE_HZ = 1_000
ENTRY_DB = 20 * math.log10(2) / lib.AFX_CAPTURE_ENTRIES_PER_OCTAVE
ENTRIES_DB = -120 + ENTRY_DB * np.arange(lib.AFX_CAPTURE_CURVE_ENTRIES)
_STEP_RATE_HZ = 6_000
_SLOPE_SPAN_DB = 6  # the top of the curve, whose slope carries on
_MAX_SWING_DB = 80  # any more, squared, and a smoother could round to zero


def samples_per_step(rate_hz: float) -> int:
    return max(round(rate_hz / _STEP_RATE_HZ), 1)


def pole(corner_hz: float, rate_hz: float) -> float:
    warped = math.tan(math.pi * corner_hz / rate_hz)
    return warped / (1 + warped)


def shares(times_ms: Iterable[float], rate_hz: float, samples: int = 1) -> list[float]:
    """How much of the way a smoother with each time goes in so many samples."""
    return [-math.expm1(-1000 * samples / (time_ms * rate_hz)) for time_ms in times_ms]


def weights(capture: Capture) -> list[float]:
    return [weight / sum(capture.smoother_weights) for weight in capture.smoother_weights]


def amplifier(capture: Capture) -> list[float]:
    """The gain at rest, and the start, width and bend of the ceiling's knee."""
    ceiling, knee = 10 ** (capture.ceiling_db / 20), capture.ceiling_knee
    return [
        capture.polarity * 10 ** ((_rest_db(capture) + capture.post_gain_db) / 20),
        ceiling * (1 - knee),
        2 * ceiling * knee,
        1 / (4 * ceiling * knee),
    ]


def wanted_gain_db(capture: Capture) -> Floats:
    """What the smoothers head for, relative to rest, at each level that the detector may read."""
    level_db = np.concatenate([ENTRIES_DB, ENTRIES_DB[-1] + np.arange(1, _MAX_SWING_DB)])
    gain_db = _curve_db(capture, level_db) - _rest_db(capture)
    gain_db = gain_db.clip(-_MAX_SWING_DB, _MAX_SWING_DB / 2)
    # With feedback the detector hears part of the gain. What it hears must rise with the input.
    heard_db = np.maximum.accumulate(0.95 * level_db + capture.feedback * gain_db) + 0.05 * level_db
    wanted_db: Floats = np.interp(ENTRIES_DB, heard_db, gain_db)
    return wanted_db


def exponent(capture: Capture, least: float) -> float:
    """Near 0 the smoothers work on decibels, but 0 itself would divide by zero."""
    return math.copysign(max(abs(capture.smoother_exponent), least), capture.smoother_exponent)


@lru_cache(maxsize=64)
def sine_reading(attack: float, release: float) -> float:
    """Where the detector settles on a sine of peak 1: it rises as much as it falls."""
    level = 0.0
    for _ in range(30):  # Newton's method; the balance is convex or concave throughout
        angle = math.acos(level)
        above = 2 / math.pi * (math.sin(angle) - level * angle)
        balance = (attack - release) * above + release * (2 / math.pi - level)
        level = min(level + balance / ((attack - release) * 2 / math.pi * angle + release), 1)
    return level


def _curve_db(capture: Capture, level_db: Floats) -> Floats:
    """Under its first point the gain holds. Over its last the ratio holds, if it compresses."""
    points, gains = capture.curve_level_db, capture.curve_gain_db
    span_db = min(_SLOPE_SPAN_DB, points[-1] - points[0])
    slope = (gains[-1] - float(np.interp(points[-1] - span_db, points, gains))) / span_db
    level_db = np.maximum(level_db, capture.detector_floor_db)
    beyond_db = np.maximum(level_db - points[-1], 0)
    gain_db: Floats = np.interp(level_db, points, gains) + min(max(slope, -1), 0) * beyond_db
    return gain_db


def _rest_db(capture: Capture) -> float:
    return float(_curve_db(capture, ENTRIES_DB[:1])[0])
