"""Keeping some audio out of a fit, and trying the finished preset on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._chain import Chain
from ..signal.score import recognise
from . import diagnose
from .align import Samples, delayed
from .pairs import Pair
from .takes import Take

_STRETCH_S = 4
_HELD_SHARE = 1 / 8
_HELD_FROM = 0.6  # of each stretch; not its start, which may be the only attack


class Score(NamedTuple):
    esr: float
    """The error's energy over the recording's."""
    correlation: float


@dataclass(frozen=True, eq=False)
class Audition:
    pair: Pair
    take: Take
    played: Samples
    """What the preset makes of the dry audio, lined up with the wet."""

    def held_out(self, audio: Samples) -> Samples:
        return np.concatenate([audio[span.start : span.stop] for span in self.take.held_out])


def take_of(pair: Pair) -> Take:
    """Of the test signal, only plucks and drums are held out: the rest are measurements."""
    layout = recognise(pair.dry, pair.rate_hz)
    if layout and layout.drums.stop <= len(pair.dry):
        music = (layout.plucks, layout.drums)
        spans = tuple(range(part.stop - (part.stop - part.start) // 4, part.stop) for part in music)
        return Take(pair.dry, pair.wet, layout, spans)
    return Take(pair.dry, pair.wet, None, _spread_spans(pair.dry, pair.rate_hz))


def _spread_spans(dry: Samples, rate_hz: int) -> tuple[range, ...]:
    """Counted in time that something plays, so that no pause is all there is to try."""
    blocks = diagnose.blocks(dry, rate_hz)
    starts = np.flatnonzero(diagnose.playing(blocks)) * blocks.shape[1]
    count = max(1, round(len(starts) * blocks.shape[1] / rate_hz / _STRETCH_S))
    spans = []
    for stretch in np.array_split(starts, count):
        first = int(stretch[int(_HELD_FROM * len(stretch))])
        spans.append(range(first, first + int(_HELD_SHARE * len(stretch) * blocks.shape[1])))
    return tuple(spans)


def audition(preset: Path, pair: Pair, take: Take, delay_frames: float) -> Audition:
    """From the file and through a Chain, as it will be played."""
    chain = Chain.load(preset, pair.rate_hz, channels=1)
    late = chain.latency_frames
    played = chain.process(np.pad(pair.dry, (0, late)))[late:].astype(np.float64)
    return Audition(pair, take, delayed(played, delay_frames))


def scores(auditions: Sequence[Audition]) -> tuple[Score, Score]:
    """The preset's, and that of the plain gain that best suits the whole of the recordings."""
    dry = np.concatenate([each.held_out(each.pair.dry) for each in auditions])
    wet = np.concatenate([each.held_out(each.pair.wet) for each in auditions])
    played = np.concatenate([each.held_out(each.played) for each in auditions])
    pairs = [each.pair for each in auditions]
    gain = sum(pair.dry @ pair.wet for pair in pairs) / sum(pair.dry @ pair.dry for pair in pairs)
    return _score(played, wet), _score(gain * dry, wet)


def _score(played: Samples, wet: Samples) -> Score:
    with np.errstate(divide="ignore", invalid="ignore"):  # a dropout may be all that is held out
        esr = np.sum((played - wet) ** 2) / np.sum(wet**2)
        return Score(float(esr), float(np.corrcoef(played, wet)[0, 1]))
