"""How loud a model plays, for a file that does not say."""

import math

import numpy as np
from numpy.typing import NDArray

from .network import Network

NOISE_DB = -15
TOP_HZ = 24_000
SILENCE_DB = -200


def measure_loudness_db(network: Network, rate_hz: float) -> float:
    """The RMS of its answer to a second of pink noise, as NAM's trainer defines loudness.

    The resting output is left out, since no one hears that.
    """
    wet = network.play(_pink_noise(round(rate_hz))).astype(np.float64) - network.resting_output
    power = float(np.mean(wet**2))
    if not math.isfinite(power):
        return -SILENCE_DB
    return 10 * math.log10(power) if power else SILENCE_DB


def _pink_noise(frames: int) -> NDArray[np.float32]:
    """A tone at each whole hertz. It is the same in every release: RandomState is frozen."""
    freqs_hz = np.arange(1, min(frames // 2, TOP_HZ))
    phases = np.random.RandomState(0).uniform(0, 2 * np.pi, len(freqs_hz))
    noise = np.fft.irfft(np.r_[0, np.exp(1j * phases) / np.sqrt(freqs_hz)], frames)
    return np.asarray(noise * 10 ** (NOISE_DB / 20) / noise.std(), np.float32)
