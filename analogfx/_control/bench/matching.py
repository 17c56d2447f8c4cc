"""The gain that makes one sound as loud as another, on what the player has just played."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._chain import Processor
from ..._effects import Effect
from ..._host.engine import Engine
from ..._loudness import Levels, Meter

MOST_DB = 24.0
CEILING_DB = -1.0
"""No boost takes the peaks over this."""
PIECE_S = 0.25
LEAST_S, MOST_S = 1.0, 3.0
QUIET = 10 ** (-50 / 20)
"""A piece that peaks under this is a pause."""
SETTLING_S = 0.5
"""Compressors start from rest, so they get to hear this much first."""


class Match(NamedTuple):
    gain_db: float
    is_limited: bool


class Excerpt:
    """The latest input, without its pauses: a hand must leave the strings to press a key."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._frame = 0
        self._pieces: deque[NDArray[np.float32]] = deque()

    def listen(self) -> None:
        """Call it at least once a second."""
        rate_hz = self._engine.chain.sample_rate_hz
        while heard := self._engine.recall(self._frame, round(PIECE_S * rate_hz)):
            piece, self._frame = heard
            if np.abs(piece).max() > QUIET:
                self._pieces.append(piece)
            if len(self._pieces) * PIECE_S > MOST_S:
                self._pieces.popleft()

    def audio(self) -> NDArray[np.float32] | None:
        """None until there is enough to judge by."""
        return np.concatenate(self._pieces) if len(self._pieces) * PIECE_S >= LEAST_S else None


def match(
    other: Sequence[Effect], own: Sequence[Effect], dry: NDArray[np.float32], like: Processor
) -> Match:
    """The gain for `other`. Slow, so not for the main thread."""
    theirs, ours = (_levels(effects, dry, like) for effects in (other, own))
    wanted_db = (ours.loudness_lufs or 0.0) - (theirs.loudness_lufs or 0.0)
    if not math.isfinite(wanted_db):  # one is silent, which nothing can match
        return Match(0.0, True)
    most_db = min(MOST_DB, max(CEILING_DB - theirs.peak_db, 0.0))
    gain_db = min(max(wanted_db, -MOST_DB), most_db)
    return Match(gain_db, gain_db != wanted_db)


def _levels(effects: Sequence[Effect], dry: NDArray[np.float32], like: Processor) -> Levels:
    chain = Processor(effects, like.sample_rate_hz, like.channels, like.output_channels)
    chain.process(dry[-round(SETTLING_S * like.sample_rate_hz) :])
    meter = Meter(like.sample_rate_hz, like.output_channels)
    meter.add(chain.process(dry))
    return meter.levels()
