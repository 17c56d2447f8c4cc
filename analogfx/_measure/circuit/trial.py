"""Plays two swelling tones through a circuit: to time it, and to compare it with ngspice."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._chain import Chain
from ..._effects.circuit import Circuit, as_set
from ..._errors import RunError
from ..._models.netlist.expression import TIME, Expression, call
from . import ngspice
from .deck import Deck

TONES_HZ = (196, 1319)  # a guitar's open G, and a high E
SWELL_S = 0.05
PLAYING_RATE_HZ = 48_000
CHECKING_RATE_HZ = 192_000
AUDIBLE_HZ = 20_000
AGREES_UNDER_DB = -30

_NGSPICE_STEP_S = 1 / (8 * CHECKING_RATE_HZ)  # short enough for straight lines between steps
_NGSPICE_OPTIONS = ("reltol=1e-4", "reltol=1e-3 abstol=1e-9 method=gear")  # if the first stalls
_SILENT_V = 1e-9
_TIMED_SWELLS = 3


@dataclass(frozen=True)
class Comparison:
    difference_db: float  # the energy of the error over that of ngspice's output
    peak_v: float
    ngspice_peak_v: float

    @property
    def agrees(self) -> bool:
        return self.difference_db < AGREES_UNDER_DB


def load_percent(effect: Circuit, peak_v: float) -> float:
    """The share of one core that one channel takes, at best."""
    chain = Chain([effect], PLAYING_RATE_HZ, channels=1)
    swell = _samples(_times_s(PLAYING_RATE_HZ), peak_v / effect.volts)
    taken_s = []
    for _ in range(_TIMED_SWELLS):
        start_s = time.thread_time()
        chain.process(swell)
        taken_s.append(time.thread_time() - start_s)
    return 100 * min(taken_s) / SWELL_S


def compare(effect: Circuit, peak_v: float) -> Comparison:
    """The bare circuit in both programs, each relative to its start, which `.ic` may have set."""
    times_s = _times_s(CHECKING_RATE_HZ)
    expected_v = _from_ngspice(Deck(as_set(effect), _formula(peak_v)), times_s)
    if np.abs(expected_v).max() < _SILENT_V:
        raise RunError(
            "The output is silent in ngspice, so there is nothing to compare. "
            "Check the output node, and turn the knobs up."
        )
    chain = Chain([replace(effect, oversample=1, dc_filter=False)], CHECKING_RATE_HZ, channels=1)
    late = chain.latency_frames
    played = chain.process(np.pad(_samples(times_s, peak_v / effect.volts), (0, late)))
    played_v = effect.volts * (played[late:].astype(float) - played[late])
    ratio = _audible_energy(played_v - expected_v) / _audible_energy(expected_v)
    return Comparison(
        10 * math.log10(max(ratio, 1e-20)), np.abs(played_v).max(), np.abs(expected_v).max()
    )


def _audible_energy(volts: NDArray[np.float64]) -> float:
    """An inductor that is cut off rings at half the rate, which is never played."""
    taps = np.arange(-40, 41)
    low_pass = np.sinc(2 * AUDIBLE_HZ / CHECKING_RATE_HZ * taps) * np.hanning(len(taps))
    return float(np.sum(np.convolve(volts, low_pass, "valid") ** 2))


def _from_ngspice(deck: Deck, times_s: NDArray[np.float64]) -> NDArray[np.float64]:
    first, second = (deck.transient(_NGSPICE_STEP_S, SWELL_S, each) for each in _NGSPICE_OPTIONS)
    try:
        steps_s, volts = ngspice.transient(first)
    except ngspice.GaveUp:
        steps_s, volts = ngspice.transient(second)
    return np.asarray(np.interp(times_s, steps_s, volts - volts[0]))


def _times_s(rate_hz: int) -> NDArray[np.float64]:
    return np.arange(round(SWELL_S * rate_hz), dtype=np.float64) / rate_hz


def _samples(times_s: NDArray[np.float64], peak: float) -> NDArray[np.float64]:
    low, high = (np.sin(2 * math.pi * freq_hz * times_s) for freq_hz in TONES_HZ)
    return np.asarray(peak / 4 * (1 - np.cos(math.pi / SWELL_S * times_s)) * (low + high))


def _formula(peak: float) -> Expression:
    """The same as `_samples`. A table would bring its own interpolation error."""
    low, high = (call("sin", 2 * math.pi * freq_hz * TIME) for freq_hz in TONES_HZ)
    return peak / 4 * (1 - call("cos", math.pi / SWELL_S * TIME)) * (low + high)
