"""Fitting a capture to recordings, from a first survey to the numbers that are written."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from ..._errors import RunError
from ..._models.capture.model import CaptureV2
from . import curve, survey
from .choice import Progress, choose
from .replay import replay
from .search import FULL, ROUGH, Search
from .starts import EXTENSIONS, plain_guess
from .takes import Coverage, Fit, Take
from .unknowns import capture_of

__all__ = ["Coverage", "Fit", "Progress", "Take", "fit", "replay"]

_LEAST_S = 0.1
_ENOUGH_RATE_HZ = 44_100  # a capture ends at 20 kHz, so higher rates would only take longer
_DIGITS = 5


def fit(takes: Sequence[Take], rate_hz: float, progress: Progress | None = None) -> Fit:
    """The capture that should best play what the unit would, on other audio than the takes."""
    factor = max(int(rate_hz / _ENOUGH_RATE_HZ), 1)
    telling = [k for k, take in enumerate(takes) if _has_sound(take, rate_hz)]
    if not telling:
        raise RunError(f"There is under {_LEAST_S} s of sound to fit. Give longer recordings.")
    chosen = [takes[k].decimated(factor) for k in telling]
    coverage = survey.coverage(chosen, rate_hz / factor)
    plain = plain_guess(chosen, rate_hz / factor, coverage.level_db[1])
    # On Ctrl-C the players stop first, which ends the searchers that wait for them.
    with ThreadPoolExecutor(2) as searchers, ThreadPoolExecutor(os.cpu_count()) as players:
        rough, full = (Search(chosen, rate_hz / factor, each, players) for each in (ROUGH, FULL))
        best = choose(rough, full, plain, searchers, progress or (lambda stage, share: None))
    delays_frames, offsets_db = np.zeros((2, len(takes)))
    delays_frames[telling] = np.multiply(best.guess["delays_frames"], factor)
    offsets_db[telling] = best.guess["offsets_db"]
    return Fit(
        capture=replace(_rounded(curve.thinned(capture_of(best.guess))), rate_hz=rate_hz),
        coverage=coverage,
        delays_frames=tuple(delays_frames.tolist()),
        offsets_db=tuple(offsets_db.tolist()),
        extensions=tuple(name for name, fields in EXTENSIONS.items() if fields[0] in best.free),
    )


def _has_sound(take: Take, rate_hz: float) -> bool:
    sounding = take.usable() & (take.dry != 0) & (take.wet != 0)
    return bool(sounding.sum() >= _LEAST_S * rate_hz)


def _rounded(capture: CaptureV2) -> CaptureV2:
    def short(number: float) -> float:
        return round(float(f"{number:.{_DIGITS}g}"), _DIGITS) + 0.0

    changes: dict[str, Any] = {
        name: tuple(map(short, value)) if isinstance(value, tuple) else short(value)
        for name, value in vars(capture).items()
    }
    return replace(capture, **changes)
