"""Feeds a loop to the audio thread, at the device's rate."""

import threading
from contextlib import closing

from ..._errors import RunError
from ..ring import Ring
from .loops import Blocks, Loop

AHEAD_S = 4.0
"""How long the disk may stall before it is heard."""
REFILL_S = 0.02
PATIENCE_S = 2.0


class Player:
    """Fills `ring` at once, and keeps it full from a thread of its own until it is closed."""

    def __init__(self, loop: Loop, rate_hz: float) -> None:
        self.ring = Ring(loop.channels, round(AHEAD_S * rate_hz))
        self._blocks = loop.blocks() if rate_hz == loop.rate_hz else _resampled(loop, rate_hz)
        self._rest = next(self._blocks)
        self._fill()
        self._failure: Exception | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_full, daemon=True)
        self._thread.start()

    def check(self) -> None:
        """Raise RunError if the loop can no longer be read."""
        if self._failure:
            raise RunError(f"Playback failed: {self._failure}") from self._failure

    def close(self) -> None:
        self._closing.set()
        self._thread.join(PATIENCE_S)  # a read from a lost network drive may never return

    def _fill(self) -> None:
        while (written := self.ring.write(self._rest)) == len(self._rest):
            self._rest = next(self._blocks)
        self._rest = self._rest[written:]

    def _keep_full(self) -> None:
        try:
            with closing(self._blocks):
                while not self._closing.wait(REFILL_S):
                    self._fill()
        except Exception as error:
            self._failure = error


def _resampled(loop: Loop, rate_hz: float) -> Blocks:
    """One filter runs on across the loop's seam, so that resampling adds no click there."""
    import soxr

    resampler = soxr.ResampleStream(loop.rate_hz, rate_hz, loop.channels, dtype="float32")
    with closing(loop.blocks()) as blocks:
        for block in blocks:
            yield resampler.resample_chunk(block.copy(order="C"))
