"""The static curve as the fit sees it: a threshold, a slope and a knee, and bumps upon those."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._models.capture.blocks import Floats
from ..._models.capture.model import CaptureV2

BUMPS = 7
_BELOW_TOP_DB = np.arange(72, -7, -1.0)
_CLOSE_ENOUGH_DB = 0.01


def points_db(top_db: float) -> tuple[float, ...]:
    return tuple((np.clip(np.ceil(top_db), -48, 54) - _BELOW_TOP_DB).tolist())


def gains_db(guess: Mapping[str, Any]) -> Floats:
    """At each of its `curve_level_db`. The bumps are spread from under the knee to the top."""
    level_db, knee_db = np.array(guess["curve_level_db"]), guess["knee_db"]
    over_db = level_db - guess["threshold_db"]
    gain_db = -guess["slope"] * _past_knee_db(over_db, knee_db)
    if any(guess["bumps_db"]):
        first_db = -knee_db / 2 - 6
        places = np.linspace(0, 1, BUMPS + 1) ** 1.3 * max(over_db[-7] - first_db, 12) + first_db
        gain_db += np.interp(over_db, places, (0, *guess["bumps_db"]))
    return np.asarray(gain_db.clip(-80, 80))


def outline(level_db: Floats, gain_db: Floats) -> dict[str, float]:
    """The threshold, slope and gain at rest that come closest to these measurements."""
    fits = []
    for threshold_db in np.linspace(level_db.min() - 3, level_db.max() - 3, 40).tolist():
        over_db = _past_knee_db(level_db - threshold_db, 8)
        slope = -np.mean((over_db - over_db.mean()) * gain_db) / (over_db.var() + 1e-9)
        slope = float(np.clip(slope, 0.1, 0.9))
        rest_db = gain_db + slope * over_db
        fits.append((rest_db.var(), threshold_db, slope, float(rest_db.mean())))
    return dict(zip(("threshold_db", "slope", "post_gain_db"), min(fits)[1:], strict=True))


def thinned(capture: CaptureV2) -> CaptureV2:
    """Without the points that lie on a line between others."""
    level_db, gain_db = np.array(capture.curve_level_db), np.array(capture.curve_gain_db)
    kept = [0, len(level_db) - 1]
    while True:
        miss_db = np.abs(np.interp(level_db, level_db[kept], gain_db[kept]) - gain_db)
        if miss_db.max() < _CLOSE_ENOUGH_DB:
            points, gains = tuple(level_db[kept]), tuple(gain_db[kept])
            return replace(capture, curve_level_db=points, curve_gain_db=gains)
        kept = sorted([*kept, int(miss_db.argmax())])


def _past_knee_db(over_db: Floats, knee_db: float) -> Floats:
    into_db = (over_db + knee_db / 2).clip(0, knee_db)
    past_db: Floats = into_db**2 / (2 * knee_db) + np.maximum(over_db - knee_db / 2, 0)
    return past_db
