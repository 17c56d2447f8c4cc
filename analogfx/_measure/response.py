"""The frequency response, for input too quiet to compress or distort."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .bench import Bench, Floats, decibels, spectrum

_FREQS_HZ = 1000 * 10 ** (np.arange(-68, 53) / 40)  # twelfths of an octave, 20 Hz to 20 kHz
_TOP_OF_RATE = 0.4536  # 20 kHz at 44.1 kHz
_IMPULSE_S = 0.5
_HEIGHTS = 10.0 ** -np.arange(3, 12)
_AGREEMENT = 1e-3  # 0.01 dB


@dataclass(frozen=True)
class Response:
    freq_hz: Floats
    gain_db: Floats


def quiet_impulse_response(bench: Bench) -> Floats:
    """Lowers the impulse until that changes nothing, since a chain may hold a lot of gain."""
    bench = bench.with_gates_open()
    impulse = np.zeros(bench.frames(_IMPULSE_S))
    impulse[0] = 1
    offset = bench.start().play(0 * impulse)
    best, least_change = impulse, np.inf
    responses = ((bench.start().play(height * impulse) - offset) / height for height in _HEIGHTS)
    for louder, quieter in pairwise(responses):
        change = np.sum((quieter - louder) ** 2) / max(np.sum(quieter**2), 1e-300)
        if change < least_change:  # rounding in a solver can outgrow a faint impulse
            best, least_change = quieter, change
        if change < _AGREEMENT**2:
            break
    return best


def response_of(impulse_response: Floats, rate_hz: int) -> Response:
    freq_hz = _FREQS_HZ[_TOP_OF_RATE * rate_hz >= _FREQS_HZ]
    return Response(freq_hz, decibels(spectrum(impulse_response, freq_hz, rate_hz)))
