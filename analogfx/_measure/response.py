"""The frequency response, for input too quiet to compress or distort."""

from dataclasses import dataclass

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
    louder = np.full_like(impulse, np.inf)
    for height in _HEIGHTS:
        quieter: Floats = (bench.start().play(height * impulse) - offset) / height
        if np.sum((quieter - louder) ** 2) <= _AGREEMENT**2 * np.sum(quieter**2):
            break
        louder = quieter
    return quieter


def response_of(impulse_response: Floats, rate_hz: int) -> Response:
    freq_hz = _FREQS_HZ[_TOP_OF_RATE * rate_hz >= _FREQS_HZ]
    return Response(freq_hz, decibels(spectrum(impulse_response, freq_hz, rate_hz)))
