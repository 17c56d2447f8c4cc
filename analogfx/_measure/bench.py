"""The chain under test, with a signal generator before it and an analyser after it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._chain import Chain
from .._effects import Effect, gating_of, reduces_gain, with_value, without_echoes

Floats = NDArray[np.float64]

_SILENCE = 1e-20  # keeps every level finite, as JSON requires


def decibels(amplitude: ArrayLike) -> Floats:
    level_db: Floats = 20 * np.log10(np.maximum(np.abs(amplitude), _SILENCE))
    return level_db


def sine(freq_hz: float, level_db: float, frames: range, rate_hz: int) -> Floats:
    phase = 2 * np.pi * freq_hz / rate_hz * np.arange(frames.start, frames.stop)
    wave: Floats = 10 ** (level_db / 20) * np.sin(phase)
    return wave


def spectrum(audio: Floats, freqs_hz: Floats, rate_hz: int) -> Floats:
    """The size of the Fourier transform at just these frequencies."""
    turns = -2j * np.pi / rate_hz * np.arange(len(audio))
    return np.array([abs(np.sum(audio * np.exp(turns * freq_hz))) for freq_hz in freqs_hz])


def _held_open(effect: Effect) -> Effect:
    if gating := gating_of(effect):
        for name, value in gating.held_open.items():
            effect = with_value(effect, name, value)
    return effect


@dataclass(frozen=True)
class Conditions:
    rate_hz: int = 48_000
    level_db: float = -10
    """Of the burst for attack and release, and of the tone for harmonics."""
    channel: str = "left"


@dataclass(frozen=True)
class Bench:
    effects: tuple[Effect, ...]
    conditions: Conditions

    @property
    def rate_hz(self) -> int:
        return self.conditions.rate_hz

    @property
    def dynamics(self) -> list[Effect]:
        """The compressors and gates that are in circuit."""
        return [e for e in self.effects if reduces_gain(e) and e.mix > 0 and not e.bypass]

    def frames(self, seconds: float) -> int:
        return round(seconds * self.rate_hz)

    def with_gates_open(self) -> Self:
        return replace(self, effects=tuple(map(_held_open, self.effects)))

    def with_no_echoes(self) -> Self:
        """Echoes would comb the response, and pass for an attack and a release."""
        return replace(self, effects=tuple(without_echoes(each) or each for each in self.effects))

    def start(self) -> "Run":
        return Run(Chain(self.effects, self.rate_hz, channels=2), self.conditions.channel)


class Run:
    """A stereo chain that starts from rest, seen as one input and one output."""

    def __init__(self, chain: Chain, channel: str) -> None:
        self.chain = chain
        self._polarities = (1, -1 if channel == "side" else 1)
        self._output = int(channel == "right")
        self._frames_played = 0

    def play(self, dry: Floats) -> Floats:
        self._frames_played += len(dry)
        wet = self.chain.process(np.outer(dry, self._polarities))
        return wet[:, self._output].astype(np.float64)

    def play_tone(self, freq_hz: float, level_db: float, frames: int) -> Floats:
        """Each stretch takes up the phase where the last left off."""
        span = range(self._frames_played, self._frames_played + frames)
        return self.play(sine(freq_hz, level_db, span, int(self.chain.sample_rate)))
