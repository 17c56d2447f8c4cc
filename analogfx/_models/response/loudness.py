"""How much louder a response makes what is played through it."""

import math

import numpy as np
from numpy.typing import NDArray

LOWEST_HZ, HIGHEST_HZ = 100, 4000
"""Guitars and voices have their loudness between these, about equally in each octave."""

MOST_BOOST_DB = 30
"""At any frequency, for a response that has next to nothing in that band."""

FINEST_HZ = 2


def loudness_gain(taps: NDArray[np.float64], rate_hz: float) -> float:
    """The RMS gain for pink noise in that band, over both outputs."""
    size = 2 ** math.ceil(math.log2(max(len(taps), rate_hz / FINEST_HZ)))
    power = _power(np.fft.rfft(taps, size, axis=0))
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    weights = hz**3 / (hz**4 + LOWEST_HZ**4) / (1 + (hz / HIGHEST_HZ) ** 4)
    mean = np.average(power, weights=weights)
    return math.sqrt(max(mean, power.max() * 10 ** (-MOST_BOOST_DB / 10)))


def _power(spectra: NDArray[np.complex128]) -> NDArray[np.float64]:
    """In each bin. True stereo is taken to have a source in the middle, unless that cancels."""
    power: NDArray[np.float64] = np.mean(np.abs(spectra) ** 2, axis=1)
    if spectra.shape[1] < 4:
        return power
    middle = _power(spectra[:, :2] + spectra[:, 2:])
    return middle if middle.sum() > power.sum() else 2 * power
