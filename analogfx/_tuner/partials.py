"""The tones that stand out of a stretch of audio."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

WINDOW_S = 0.4
BIN_HZ = 1 / WINDOW_S
LOWEST_HZ, HIGHEST_HZ = 24.0, 7000.0
PADDING = 3
"""At least so many points to a bin, for the parabola through a peak."""
MOST_PARTIALS = 32
MOST_PEAKS = 200
FLOOR_BINS = 18
"""The noise under a peak is the median of this many bins on each side."""
OVER_FLOOR = 4.5
RANGE = 10 ** (-50 / 20)
"""Under the strongest peak."""
DYING_SHIFT = 0.0033
"""A fall of 2 dB a second moves a tone's centre of gravity this share of the window early."""


class Partials(NamedTuple):
    """The strongest first."""

    hz: Floats
    amplitude: Floats
    floor: Floats
    """The noise around each, on the scale of its amplitude."""
    dying: NDArray[np.bool_]
    """Whether it falls by more than that noise can explain."""

    def only(self, which: NDArray[np.bool_] | slice) -> "Partials":
        return Partials(self.hz[which], self.amplitude[which], self.floor[which], self.dying[which])


def find_partials(audio: Floats, rate_hz: float) -> Partials:
    size = 1 << (PADDING * len(audio)).bit_length()
    step_hz = rate_hz / size
    reach = round(FLOOR_BINS * BIN_HZ / step_hz)
    last = round(min(HIGHEST_HZ, 0.48 * rate_hz) / step_hz)
    plain, timed = np.fft.rfft(audio * _windows(len(audio)), size)[:, : last + reach]
    spectrum = np.abs(plain) + 1e-20

    at = np.arange(round(LOWEST_HZ / step_hz), last)
    at = at[(spectrum[at] > spectrum[at - 1]) & (spectrum[at] >= spectrum[at + 1])]
    at = at[np.argsort(-spectrum[at])[:MOST_PEAKS]]
    around = np.abs(at[:, None] + np.arange(-reach, reach, PADDING))
    floor = np.median(spectrum.take(around, mode="clip"), axis=1)
    before, peak, after = np.log(spectrum[[at - 1, at, at + 1]])
    hz = step_hz * (at + (before - after) / (2 * (before - 2 * peak + after) - 1e-12))
    amplitude = spectrum[at]
    dying = -(timed[at] / plain[at]).real > DYING_SHIFT + 0.5 * floor / amplitude

    real = amplitude > np.maximum(OVER_FLOOR * floor, RANGE * amplitude.max(initial=0))
    real &= amplitude > 2 * _leakage(hz, amplitude)
    return Partials(hz, amplitude, floor, dying).only(real).only(slice(MOST_PARTIALS))


@lru_cache(maxsize=1)
def _windows(frames: int) -> Floats:
    """Hann's, scaled so that a sine reads as its amplitude; and the same times the time."""
    hann = np.hanning(frames) * 4 / frames
    return np.array([hann, hann * np.linspace(-0.5, 0.5, frames)])


def _leakage(hz: Floats, amplitude: Floats) -> Floats:
    """The highest side lobe that any stronger peak can have at each."""
    bins = np.maximum(np.abs(hz[:, None] - hz) / BIN_HZ, 2)
    lobes: Floats = np.tril(amplitude / (np.pi * bins * (bins**2 - 1)), -1).max(axis=1, initial=0)
    return lobes
