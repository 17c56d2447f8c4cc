"""Telling the mains from a string."""

import numpy as np
from numpy.typing import NDArray

from .partials import BIN_HZ, Floats

MAINS_HZ = (50.0, 60.0)
DRIFT = 0.004
"""A grid keeps within 0.2 Hz of 50."""
HARMONICS = 20
FUNDAMENTALS = 3
"""Hum can seem to have the pitch of any harmonic up to this."""
DYING = 10 ** (-0.5 / 10)
"""A string loses at least this from one half of the window to the next. Hum loses nothing."""

_LINES_HZ = np.outer(MAINS_HZ, np.arange(1, HARMONICS + 1)).ravel()


def may_be_hum(hz: Floats) -> NDArray[np.bool_]:
    off_hz = np.abs(hz[:, None] - _LINES_HZ)
    return np.asarray((off_hz < np.minimum(DRIFT * _LINES_HZ + 0.2, BIN_HZ)).any(axis=1))


def pull_of_hum(hz: Floats) -> Floats:
    """How far hum could move a peak at each, from 0 to 1. Its higher lines are weaker."""
    bins = (hz[:, None] - _LINES_HZ) / BIN_HZ
    pull: Floats = (np.exp(-((bins / 2.2) ** 4)) * MAINS_HZ[0] / _LINES_HZ).max(axis=1)
    return pull


def is_hum(pitch_hz: float, audio: Floats) -> bool:
    """A string that is tuned through a pitch of the mains gives itself away by dying."""
    lines_hz = np.outer(MAINS_HZ, np.arange(1, FUNDAMENTALS + 1))
    if np.abs(pitch_hz / lines_hz - 1).min() > DRIFT:
        return False
    earlier, later = (np.mean(half**2) for half in np.array_split(audio, 2))
    return bool(later > DYING * earlier)
