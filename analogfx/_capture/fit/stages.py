"""Fitting a capture to recordings, in the stages of Eichas and Zoelzer 2016, sections 4 and 5."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from ..._errors import RunError
from ..._models.capture.model import Capture
from .search import Progress, Search
from .takes import Coverage, Fit, Take
from .trial import replay

__all__ = ["Coverage", "Fit", "Progress", "Take", "fit", "replay"]

_GAINS = ("pre_gain_db", "post_gain_db")
_DYNAMICS = (
    "detector_attack_ms",
    "detector_release_ms",
    "smoother_attack_ms",
    "smoother_release_ms",
    "smoother_weights",
)
_CEILING = ("ceiling_db", "ceiling_knee")

_LEAST_S = 0.1
_ENOUGH_RATE_HZ = 44_100  # a capture ends at 20 kHz, so higher rates would only take longer
_DIGITS = 5


def fit(
    takes: Sequence[Take],
    rate_hz: float,
    progress: Progress | None = None,
    *,
    extended: bool = True,
) -> Fit:
    """The capture that best explains the takes. Unless `extended`, it is the paper's model."""
    factor = max(int(rate_hz / _ENOUGH_RATE_HZ), 1)
    telling = [k for k, take in enumerate(takes) if _has_sound(take, rate_hz)]
    if not telling:
        raise RunError(f"There is under {_LEAST_S} s of sound to fit. Give longer recordings.")
    chosen = [takes[k].decimated(factor) for k in telling]
    with ThreadPoolExecutor() as pool:
        search = Search(chosen, rate_hz / factor, pool, progress or (lambda stage, share: None))
        search.adjust("gains", _GAINS, envelopes=True)
        free: tuple[str, ...] = (*_DYNAMICS, "curve_gain_db")
        if extended:
            free += search.extend()
        search.adjust("dynamics", free, envelopes=True)
        free += ("highpass_hz",)
        search.adjust("waveform", free)
        if extended and search.drop_idle_ceiling():
            free = tuple(name for name in free if name not in _CEILING)
        search.refine_filter()
        search.adjust("polish", free)
    delays_frames = np.zeros(len(takes))
    delays_frames[telling] = search.delays_frames * factor
    capture = replace(_rounded(search.capture), rate_hz=rate_hz)
    return Fit(capture, search.coverage, tuple(delays_frames.tolist()))


def _has_sound(take: Take, rate_hz: float) -> bool:
    sounding = take.usable() & (take.dry != 0) & (take.wet != 0)
    return bool(sounding.sum() >= _LEAST_S * rate_hz)


def _rounded(capture: Capture) -> Capture:
    def short(number: float) -> float:
        return round(float(f"{number:.{_DIGITS}g}"), _DIGITS) + 0.0

    changes: dict[str, Any] = {
        name: tuple(map(short, value)) if isinstance(value, tuple) else short(value)
        for name, value in vars(capture).items()
    }
    return replace(capture, **changes)
