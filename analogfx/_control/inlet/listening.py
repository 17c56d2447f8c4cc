"""Finding the input's peak over a few seconds of playing."""

import math

from ..._meters import CONVERTER_CLIPS
from .sockets import SIGNAL

SETTLING_S = 0.2
"""Not counted: a microphone hears the key itself."""
LISTENING_S = 4.0


class Listening:
    """Its time is the audio's, so a stream that stalls cannot cut it short."""

    def __init__(self) -> None:
        self._heard_s = 0.0
        self._peak = 0.0

    def hear(self, peak: float, elapsed_s: float) -> None:
        """`peak` is the converter's, without the trim."""
        if self._heard_s >= SETTLING_S:
            self._peak = max(self._peak, peak)
        self._heard_s += elapsed_s

    @property
    def finished(self) -> bool:
        return self._heard_s >= SETTLING_S + LISTENING_S

    @property
    def peak_db(self) -> float | None:
        """None if there was only noise, which a trim would raise to a roar."""
        return 20 * math.log10(self._peak) if self._peak > SIGNAL else None

    @property
    def clipped(self) -> bool:
        return self._peak >= CONVERTER_CLIPS
