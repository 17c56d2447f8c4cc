"""Readings that jitter, made into one that keeps still and yet follows the peg."""

from collections import deque
from statistics import fmean, median

from .notes import cents_between

AGREEING = 3
"""Readings in a row that it takes to move."""
AGREE_CENTS = 12.0
JITTER_CENTS = 0.8
"""Earlier readings this near the latest are averaged with them."""
MEMORY = 10
HOLD = 6
"""Readings for which a note outlasts its last good one."""


class Needle:
    def __init__(self) -> None:
        self._readings_hz: deque[float] = deque(maxlen=MEMORY)
        self._shown_hz: float | None = None
        self._doubts = 0

    def follow(self, reading_hz: float | None) -> float | None:
        """Take the next reading, and return the pitch to show."""
        readings_hz = self._readings_hz
        if reading_hz is None:
            readings_hz.clear()
        else:
            readings_hz.append(reading_hz)
        latest = list(readings_hz)[-AGREEING:]
        if len(latest) == AGREEING and cents_between(min(latest), max(latest)) < AGREE_CENTS:
            middle_hz = median(latest)
            near = [hz for hz in readings_hz if abs(cents_between(middle_hz, hz)) < JITTER_CENTS]
            self._shown_hz, self._doubts = fmean(near), 0
        else:
            self._doubts += 1
            if self._doubts > HOLD:
                self._shown_hz = None
        return self._shown_hz
