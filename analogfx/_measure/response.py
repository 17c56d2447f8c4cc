"""The frequency response, for input too quiet to compress or distort."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .bench import Bench, Floats, decibels, spectrum

_FREQS_HZ = 1000 * 10 ** (np.arange(-68, 53) / 40)  # twelfths of an octave, 20 Hz to 20 kHz
_TOP_OF_RATE = 0.4536  # 20 kHz at 44.1 kHz
_PERIOD_S = 0.5
_PEAKS = 10.0 ** -np.arange(2, 13)
_AGREEMENT = 1e-3  # 0.01 dB


@dataclass(frozen=True)
class Response:
    freq_hz: Floats
    gain_db: Floats


def quiet_impulse_response(bench: Bench) -> Floats:
    """Lowers a sweep until that changes nothing, since a chain may hold a lot of gain."""
    bench = bench.with_gates_open()
    best, least_change = np.zeros(1), np.inf
    for louder, quieter in pairwise(_swept(bench, peak) for peak in _PEAKS):
        change = np.sqrt(np.sum((quieter - louder) ** 2) / max(np.sum(quieter**2), 1e-300))
        if change < _AGREEMENT:
            return quieter
        if change < least_change:
            best, least_change = quieter, change
    return best


def _swept(bench: Bench, peak: float) -> Floats:
    """The impulse response, from a sweep, which has 40 dB more energy than an impulse as high.

    The sweep is periodic and its spectrum is flat, so its second period divides out exactly.
    """
    frames = 2 * bench.frames(_PERIOD_S / 2)
    bins = np.exp(-2j * np.pi * np.arange(frames // 2 + 1) ** 2 / frames)
    bins[-1] = 1  # real, as the last bin must be
    bins *= peak / np.abs(np.fft.irfft(bins)).max()
    wet = bench.start().play(np.tile(np.fft.irfft(bins), 2))
    return np.fft.irfft(np.fft.rfft(wet[frames:]) / bins)


def response_of(impulse_response: Floats, rate_hz: int) -> Response:
    freq_hz = _FREQS_HZ[_TOP_OF_RATE * rate_hz >= _FREQS_HZ]
    return Response(freq_hz, decibels(spectrum(impulse_response, freq_hz, rate_hz)))
