"""The loop from an output of the sound card, through the unit, to an input."""

import time
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._chain import Processor
from ..._errors import RunError
from ..._host.backends import Backend
from ..._host.engine import STALLED_POLLS, Engine
from ..._host.ring import Ring

LONGEST_S = 40.0
POLL_S = 0.05

Audio = NDArray[np.float32]


class Take(NamedTuple):
    dry: Audio
    wet: Audio
    """The input while each frame of `dry` went out, so it is late by the loop's delay."""
    rate_hz: int
    dropouts: int = 0
    """As the driver counted them."""


class Loop:
    """Silent but during `send`. The rings hold a whole take, so Python can never be too slow."""

    def __init__(self, backend: Backend) -> None:
        self.rate_hz = round(backend.sample_rate_hz)
        self._backend = backend
        self._sends, self._returns = (Ring(1, round(LONGEST_S * self.rate_hz)) for _ in range(2))
        wire = Processor([], self.rate_hz, channels=1)
        self._engine = Engine(wire, backend.wiring, self._sends, self._returns)

    def __enter__(self) -> Self:
        self._backend.start(self._engine)
        return self

    def __exit__(self, *exception: object) -> None:
        self._engine.stop()  # it fades, so Ctrl-C in a loud tone does not click
        for _ in range(STALLED_POLLS):
            if self._engine.poll().finished or not self._backend.running:
                break
            time.sleep(POLL_S / 5)

    def send(self, dry: Audio, progress: Callable[[float], None] = lambda share: None) -> Take:
        """Play mono audio, and wait for as many frames of input. Raises RunError if that fails."""
        dropouts_before = self._engine.poll().dropouts
        pieces, frames, idle_polls = [], 0, 0
        if self._sends.write(dry) < len(dry):
            raise ValueError(f"A take lasts at most {LONGEST_S:g} s.")
        while frames < len(dry):
            time.sleep(POLL_S)
            pieces.append(self._returns.read()[:, 0])
            frames += len(pieces[-1])
            idle_polls = 0 if len(pieces[-1]) else idle_polls + 1
            self._check_driver(stalled=idle_polls > STALLED_POLLS)
            progress(frames / len(dry))
        dropouts = self._engine.poll().dropouts - dropouts_before
        return Take(dry, np.concatenate(pieces), self.rate_hz, dropouts)

    def _check_driver(self, stalled: bool) -> None:
        backend = self._backend
        if backend.unplugged or stalled or not backend.running:
            device = " and ".join(backend.unplugged) or backend.description
            raise RunError(
                f"The audio stopped: {device} no longer responds. Nothing was saved; record again."
            )
