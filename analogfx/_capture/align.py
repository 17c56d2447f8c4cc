"""Finding a recording's delay and polarity, and taking the delay out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

Samples = NDArray[np.float64]

_SMOOTHING_HZ = 20
_FLOOR = 1e-6  # of the strongest band's power: whitening stops 60 dB down, short of the noise
_STEPS = 256  # in a frame


class Alignment(NamedTuple):
    delay_frames: float
    """How late the wet audio is. Negative if it is early."""
    inverted: bool


def find_alignment(dry: Samples, wet: Samples, rate_hz: float) -> Alignment:
    """The peak of the whitened cross-correlation (Knapp and Carter 1976).

    Without whitening the loudest note would decide: it repeats every period, is its own inverse
    half a period on, and has its phase turned by the unit's coupling capacitors.
    """
    size = fft.next_fast_len(len(dry) + len(wet), real=True)
    cross = fft.rfft(_faded(wet, rate_hz), size) * fft.rfft(_faded(dry, rate_hz), size).conj()
    power = ndimage.uniform_filter1d(np.abs(cross), 1 + int(_SMOOTHING_HZ * size / rate_hz))
    cross /= power + _FLOOR * power.max() + np.finfo(float).tiny
    correlation = fft.irfft(cross, size)
    peak = int(np.argmax(np.abs(correlation)))
    near = np.arange(-32, 33)
    offsets = np.linspace(-1, 1, 2 * _STEPS + 1)
    between = _sinc(offsets[:, None] - near, 33) @ correlation[(peak + near) % size]
    best = int(np.argmax(np.abs(between)))
    lag = peak if peak < len(wet) else peak - size
    return Alignment(lag + float(offsets[best]), bool(between[best] < 0))


def overlap(dry: Samples, wet: Samples, delay_frames: float) -> tuple[int, Samples, Samples]:
    """The frame of `dry` at which both are playing, and both from there, lined up."""
    whole = round(delay_frames)
    if fraction := delay_frames - whole:
        taps = _sinc(np.arange(-64, 65) + fraction, 65)
        wet = np.convolve(wet, taps)[64:-64]
    start = max(0, -whole)
    stop = max(start, min(len(dry), len(wet) - whole))
    return start, dry[start:stop], wet[start + whole : stop + whole]


def _sinc(frames: Samples, reach: int) -> Samples:
    """Band-limited interpolation, under a Hann window."""
    window: Samples = np.cos(np.pi / 2 * frames / reach) ** 2
    return np.sinc(frames) * window


def _faded(audio: Samples, rate_hz: float) -> Samples:
    """Files cut at the same moment both have a click there, which would pass for no delay."""
    frames = np.arange(len(audio))
    ramp = np.minimum(np.minimum(frames, frames[::-1]) / (0.005 * rate_hz), 1)
    faded: Samples = (audio - audio.mean()) * ramp * ramp * (3 - 2 * ramp)
    return faded
