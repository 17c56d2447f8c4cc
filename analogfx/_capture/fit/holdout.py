"""Keeping some audio out of a fit, and trying the finished preset on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._chain import Chain
from ..signal.score import recognise
from . import diagnose
from .align import Samples, delayed
from .pairs import Pair
from .takes import Take

# Times are of sound: pauses do not count.
MIN_HELD_S = 2
MIN_PAIR_HELD_S = 1
MAX_HELD_SHARE = 1 / 3
_HELD_SHARE = 1 / 8
_ATTACK_DB = 6
_GAP_BLOCKS = 10  # so that spans do not touch, and the fit has the first attack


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

    def within(self, span: range) -> "Audition":
        return replace(self, take=replace(self.take, held_out=(span,)))

    def scored(self, audio: Samples) -> Samples:
        """The part held out, or all of it if none was."""
        spans = self.take.held_out or (range(len(audio)),)
        return np.concatenate([audio[span.start : span.stop] for span in spans])

    @property
    def held_s(self) -> float:
        return _held_s(self.take, self.pair.rate_hz)


def takes_of(pairs: Sequence[Pair]) -> list[Take]:
    """With enough held out among them for a score that means something, or else with nothing."""
    takes = [_bare_take(pair) for pair in pairs]
    fixed_s = sum(_held_s(take, pair.rate_hz) for take, pair in zip(takes, pairs, strict=True))
    sounds_s = {
        n: diagnose.sound_s(pair.dry, pair.rate_hz)
        for n, pair in enumerate(pairs)
        if not takes[n].layout
    }
    long_s = {n: s for n, s in sounds_s.items() if s * MAX_HELD_SHARE >= MIN_PAIR_HELD_S}
    if fixed_s + sum(long_s.values()) * MAX_HELD_SHARE < MIN_HELD_S:
        return [replace(take, held_out=()) for take in takes]
    wanted_s = max(_HELD_SHARE * sum(sounds_s.values()), MIN_HELD_S - fixed_s)
    for n, sound_s in long_s.items():
        held_s = max(wanted_s * sound_s / sum(long_s.values()), MIN_PAIR_HELD_S)
        takes[n] = replace(takes[n], held_out=_spans(pairs[n].dry, pairs[n].rate_hz, held_s))
    return takes


def _bare_take(pair: Pair) -> Take:
    """Of the test signal, only plucks and drums are held out: the rest are measurements."""
    layout = recognise(pair.dry, pair.rate_hz)
    if layout and layout.drums.stop <= len(pair.dry):
        music = (layout.plucks, layout.drums)
        spans = tuple(range(part.stop - (part.stop - part.start) // 3, part.stop) for part in music)
        return Take(pair.dry, pair.wet, layout, spans)
    return Take(pair.dry, pair.wet)


def _held_s(take: Take, rate_hz: int) -> float:
    blocks = diagnose.blocks(take.dry, rate_hz)
    starts = np.flatnonzero(diagnose.playing(blocks)) * blocks.shape[1]
    return float(np.count_nonzero(~take.usable()[starts]) * blocks.shape[1] / rate_hz)


def _spans(dry: Samples, rate_hz: int, held_s: float) -> tuple[range, ...]:
    """One in each stretch of the sound, from an attack to an attack where it can be. The louder
    a stretch, the louder the span sought in it, so that together they range as the playing does."""
    blocks = diagnose.blocks(dry, rate_hz)
    frames, power = blocks.shape[1], blocks.var(axis=1)
    sounding = np.flatnonzero(diagnose.playing(blocks))
    held = min(math.ceil(held_s * rate_hz / frames), int(len(sounding) * MAX_HELD_SHARE))
    count = round(2 * math.sqrt(held * frames / rate_hz))  # with more audio, more and longer
    attacks = _attacks(power)[sounding]
    loudness = _ranks(np.convolve(power[sounding], np.ones(held // count), "valid"))
    stretches = np.array_split(np.arange(len(sounding)), count)
    aims = _ranks(np.array([power[sounding[stretch]].mean() for stretch in stretches]))
    spans = []
    for number, (stretch, aim) in enumerate(zip(stretches, aims, strict=True)):
        length = (held + number) // count
        first = stretch[_GAP_BLOCKS:-length]
        start, stop = sounding[first], sounding[first + length - 1] + 1
        paused = 1 - length / (stop - start)
        merit = attacks[first] + attacks[first + length] / 4 - abs(loudness[first] - aim) - paused
        best = merit.argmax()
        spans.append(range(start[best] * frames, stop[best] * frames))
    return tuple(spans)


def _attacks(power: Samples) -> Samples:
    """From 0 to 1, how surely each block is the last before a note has risen."""
    level_db = np.pad(diagnose.decibels(power), (2, 1), "edge")
    before_db = np.max([level_db[:-3], level_db[1:-2]], axis=0)
    return np.asarray(np.clip((level_db[3:] - before_db) / _ATTACK_DB, 0, 1))


def _ranks(values: Samples) -> Samples:
    """From near 0 for the least to near 1 for the greatest."""
    return (values.argsort().argsort() + 0.5) / len(values)


def audition(
    preset: Path, pair: Pair, take: Take, delay_frames: float, offset_db: float
) -> Audition:
    """From the file and through a Chain, as it will be played, but at the pair's own gain."""
    chain = Chain.load(preset, pair.rate_hz, channels=1)
    late = chain.latency_frames
    played = chain.process(np.pad(pair.dry, (0, late)))[late:].astype(np.float64)
    return Audition(pair, take, delayed(played, delay_frames) * 10 ** (offset_db / 20))


def scores(auditions: Sequence[Audition]) -> tuple[Score, Score]:
    """The preset's, and that of the plain gain that best suits the whole of the recordings.
    They are of the audio held out; only if there is none, of the audio that was fitted."""
    auditions = [each for each in auditions if each.take.held_out] or auditions
    dry = np.concatenate([each.scored(each.pair.dry) for each in auditions])
    wet = np.concatenate([each.scored(each.pair.wet) for each in auditions])
    played = np.concatenate([each.scored(each.played) for each in auditions])
    pairs = [each.pair for each in auditions]
    gain = sum(pair.dry @ pair.wet for pair in pairs) / sum(pair.dry @ pair.dry for pair in pairs)
    return _score(played, wet), _score(gain * dry, wet)


def _score(played: Samples, wet: Samples) -> Score:
    with np.errstate(divide="ignore", invalid="ignore"):  # a dropout may be all that is held out
        esr = np.sum((played - wet) ** 2) / np.sum(wet**2)
        return Score(float(esr), float(np.corrcoef(played, wet)[0, 1]))
