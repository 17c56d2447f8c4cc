"""Telling the mains from a string.

A tone that does not decay, within about 7 cents of 50 or 60 Hz or of two or three times that, is
taken for hum and not shown. A pure tone within 5 Hz of real hum can be out by several cents.
"""

import numpy as np
from numpy.typing import NDArray

from .partials import BIN_HZ, Floats, Partials

MAINS_HZ = (50.0, 60.0)
DRIFT = 0.004
"""A grid keeps within 0.2 Hz of 50."""
HARMONICS = 20
FUNDAMENTALS = 3
"""Hum can seem to have the pitch of any harmonic up to this."""

_LINES_HZ = np.outer(MAINS_HZ, np.arange(1, HARMONICS + 1)).ravel()


def may_be_hum(partials: Partials) -> NDArray[np.bool_]:
    off_hz = np.abs(partials.hz[:, None] - _LINES_HZ)
    is_near = off_hz < np.minimum(DRIFT * _LINES_HZ + 0.2, BIN_HZ)
    return np.asarray(is_near.any(axis=1) & ~partials.dying)


def pull_of_hum(hz: Floats) -> Floats:
    """How far hum could move a peak at each, from 0 to 1. Its higher lines are weaker."""
    bins = (hz[:, None] - _LINES_HZ) / BIN_HZ
    pull: Floats = (np.exp(-((bins / 2.2) ** 4)) * MAINS_HZ[0] / _LINES_HZ).max(axis=1)
    return pull


def is_hum(pitch_hz: float, series: Partials) -> bool:
    """A string that is tuned through a pitch of the mains gives itself away by dying."""
    lines_hz = np.outer(MAINS_HZ, np.arange(1, FUNDAMENTALS + 1))
    blur_hz = 2 * BIN_HZ * series.floor[0] / series.amplitude[0]
    is_near = (np.abs(pitch_hz - lines_hz) < DRIFT * lines_hz + blur_hz).any()
    power = series.amplitude**2
    return bool(is_near and power[series.dying].sum() < power.sum() / 2)
