"""The output's loudness, metered off the audio thread."""

from .._host.ring import Ring
from .._loudness import Levels, Meter

BACKLOG_S = 2.0
"""If the main thread is held up for longer, the audio past this is not metered."""


class OutputLoudness:
    """For the main thread only. The engine writes to `ring`."""

    def __init__(self, rate_hz: float, channels: int) -> None:
        self.ring = Ring(channels, round(BACKLOG_S * rate_hz))
        self._meter = Meter(rate_hz, channels)

    def poll(self, stereo: bool) -> Levels:
        """A mono sound counts once, as in its file, though both outputs carry it."""
        block = self.ring.read()
        if not stereo:
            block[:, 1:] = 0
        self._meter.add(block)
        return self._meter.levels(ended=False)

    def reset(self) -> None:
        self._meter.reset()
