"""Finding a recording's delay and polarity, and taking the delay out."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

Samples = NDArray[np.float64]

_SMOOTHING_HZ = 20
_FLOOR = 1e-6  # of the strongest band's power: whitening stops 60 dB down, short of the noise
_FINE_FLOOR = 1e-9  # coherence keeps the noise out, and the treble tells a delay best
_REACH = 64  # frames to each side, which keeps a delay flat to 97 % of the band
_SEGMENT_S = 0.04
_TINY = 1e-30
_STEPS = 256  # in a frame


class Alignment(NamedTuple):
    delay_frames: float
    """How late the wet audio is. Negative if it is early."""
    inverted: bool


def find_alignment(dry: Samples, wet: Samples, rate_hz: float) -> Alignment:
    """By generalised cross-correlation (Knapp and Carter 1976), first roughly and then finely."""
    dry, wet = faded(dry, rate_hz), faded(wet, rate_hz)
    lag = whole_lag(dry, wet, rate_hz)
    _, dry, wet = overlap(dry, wet, lag)
    size = round(_SEGMENT_S * rate_hz / 2) * 2
    correlation = fft.irfft(_trusted_phase(dry, wet, size), size * _STEPS)
    near = np.arange(-size * _STEPS // 8, size * _STEPS // 8)
    best = int(near[np.argmax(np.abs(correlation[near]))])
    return Alignment(lag + best / _STEPS, bool(correlation[best] < 0))


def whole_lag(dry: Samples, wet: Samples, rate_hz: float) -> int:
    """Without whitening the loudest note would decide: it repeats every period, is its own
    inverse half a period on, and has its phase turned by the unit's coupling capacitors."""
    size = fft.next_fast_len(len(dry) + len(wet), real=True)
    x, y = (fft.rfft(each.astype(np.float32), size) for each in (dry, wet))
    cross = y * x.conj()
    power = ndimage.uniform_filter1d(np.abs(cross), 1 + int(_SMOOTHING_HZ * size / rate_hz))
    cross /= power + _FLOOR * power.max() + _TINY
    match = np.abs(np.roll(fft.irfft(cross, size), len(dry))[: len(dry) + len(wet)])
    # A loop matches at every repeat: take the one that leaves the most audio.
    shorter = min(len(dry), len(wet))
    ramp = np.linspace(0.5, 1, shorter, dtype=np.float32)
    match[:shorter] *= ramp
    match[-shorter:] *= ramp[::-1]
    return int(np.argmax(match)) - len(dry)


def _trusted_phase(dry: Samples, wet: Samples, size: int) -> NDArray[np.complex128]:
    """The cross-spectrum, weighted by coherence: bands of noise or distortion count for little."""
    segments = (sliding_window_view(np.pad(each, size), size)[:: size // 2] for each in (dry, wet))
    x, y = (fft.rfft(each * np.hanning(size)) for each in segments)
    cross: NDArray[np.complex128] = (y * x.conj()).sum(axis=0)
    power = np.sqrt((abs(x) ** 2).sum(axis=0) * (abs(y) ** 2).sum(axis=0))
    cross /= power + _FINE_FLOOR * power.max() + _TINY
    cross *= abs(cross) ** 2
    return cross


def overlap(dry: Samples, wet: Samples, delay_frames: float) -> tuple[int, Samples, Samples]:
    """The frame of `dry` at which both are playing, and both from there, lined up."""
    whole = round(delay_frames)
    if whole != delay_frames:
        wet = delayed(wet, whole - delay_frames)
    start = max(0, -whole)
    stop = max(start, min(len(dry), len(wet) - whole))
    return start, dry[start:stop], wet[start + whole : stop + whole]


def delayed(audio: Samples, frames: float) -> Samples:
    """At the same length. `frames` may be negative or fractional, and should be small."""
    reach = _REACH + round(abs(frames))
    taps = _sinc(np.arange(-reach, reach + 1, dtype=np.float64) - frames, reach + 1 + abs(frames))
    return np.convolve(audio, taps)[reach:-reach]


def analytic(audio: Samples) -> NDArray[np.complex64]:
    """With its Hilbert transform as the imaginary part."""
    single, size = audio.astype(np.float32), fft.next_fast_len(len(audio), real=True)
    return np.asarray(single + 1j * fft.irfft(-1j * fft.rfft(single, size), size)[: len(audio)])


def _sinc(frames: Samples, reach: float) -> Samples:
    """Band-limited interpolation, under a Hann window."""
    window: Samples = np.cos(np.pi / 2 * frames / reach) ** 2
    return np.sinc(frames) * window


def faded(audio: Samples, rate_hz: float) -> Samples:
    """Files cut at the same moment both have a click there, which would pass for no delay."""
    frames = np.arange(len(audio))
    ramp = np.minimum(np.minimum(frames, frames[::-1]) / (0.005 * rate_hz), 1)
    faded: Samples = (audio - audio.mean()) * ramp * ramp * (3 - 2 * ramp)
    return faded
