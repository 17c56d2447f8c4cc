"""The sounds in version 1 of the test signal. Each peaks at 1, and none may ever change.

That is why the plucks are not the demo's, which are free to get better.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 48_000

Samples = NDArray[np.float64]

# Start and length in seconds, peak in dB, and pitches as in MIDI: a bass's low B is 23.
_PLUCKS = (
    (0.0, 1.3, 0, (28,)),
    (1.4, 0.8, -6, (23,)),
    (2.2, 0.4, -18, (33,)),
    (2.6, 0.3, -2, (38,)),
    (2.9, 0.5, -10, (31,)),
    (3.9, 0.4, -28, (52,)),
    (4.3, 0.4, -12, (40,)),
    (4.7, 0.3, -1, (57,)),
    (5.0, 0.4, -20, (76,)),
    (5.4, 0.4, -6, (67,)),
    (5.9, 1.7, 0, (40, 47, 52, 56, 59, 64)),
)
_STRUM_S = 0.012


def amplitude(level_db: float) -> float:
    return float(10 ** (level_db / 20))


def chirp(seconds: float) -> Samples:
    """From 300 Hz to 3.5 kHz, which any rate and any pedal lets through."""
    time_s = _times(seconds)
    cycles = 300 * time_s + 3200 * time_s**2 / (2 * seconds)
    return _faded(np.sin(2 * np.pi * cycles), 0.01, 0.01)


def sweep(seconds: float, low_hz: float, high_hz: float) -> Samples:
    """Eichas and Zoelzer 2016, eq. 10."""
    e_fold_s = seconds / np.log(high_hz / low_hz)
    cycles = low_hz * e_fold_s * np.expm1(_times(seconds) / e_fold_s)
    return _faded(np.sin(2 * np.pi * cycles), 0.05, 0.005)


def plucks(seconds: float) -> Samples:
    """Bass notes, guitar notes and a chord. Every other one is picked the other way."""
    return _mix(
        seconds,
        (
            (start_s, (-1) ** number * amplitude(peak_db) * _strum(pitches, length_s))
            for number, (start_s, length_s, peak_db, pitches) in enumerate(_PLUCKS)
        ),
    )


def drums(seconds: float) -> Samples:
    """A bar and a half. The quiet hi-hats show how the gain comes back between the loud hits."""
    time_s = _times(0.24)
    kick = np.sin(2 * np.pi * (48 * time_s - 2.5 * np.expm1(-time_s / 0.025)))
    kick *= np.exp(-time_s / 0.09)
    snare = np.sin(2 * np.pi * 185 * time_s) * np.exp(-time_s / 0.04)
    snare += _noise(time_s, 900, 7000) * np.exp(-time_s / 0.06)
    hat = _noise(time_s, 6000, 14_000) * np.exp(-time_s / 0.04)
    pattern = (
        *((kick, 0), (hat, -24), (snare, -3), (hat, -30), (kick, -12), (-kick, -4), (-snare, -1)),
        *((hat, -12), (hat, -36), (snare, -20), (hat, -4), (kick, -1), (hat, -30), (hat, -40)),
    )
    return _mix(
        seconds,
        (
            (number / 4, amplitude(peak_db) * _normalised(_faded(drum, 0.0005, 0.03)))
            for number, (drum, peak_db) in enumerate(pattern)
        ),
    )


def _strum(pitches: tuple[int, ...], seconds: float) -> Samples:
    starts_s = _STRUM_S * np.arange(len(pitches))
    strings = (
        (at_s, _string(p, seconds - at_s)) for at_s, p in zip(starts_s, pitches, strict=True)
    )
    return _normalised(_mix(seconds, strings))


def _string(pitch: int, seconds: float) -> Samples:
    """Higher octaves of harmonics die sooner. The wave is lopsided, as a real one is."""
    time_s, cycle = _times(seconds), np.linspace(0, 1, 2049)
    pitch_hz = 440 * 2 ** ((pitch - 69) / 12)
    phase = pitch_hz * time_s % 1
    sound = np.zeros_like(time_s)
    for octave in range(min(int(np.log2(12_000 / pitch_hz)), 6)):
        harmonic = np.arange(2**octave, 2 ** (octave + 1))
        weight = np.sin(np.pi * harmonic * 0.19) / harmonic**1.5
        wave = np.cos(2 * np.pi * np.outer(cycle, harmonic) - 1) @ weight
        sound += np.interp(phase, cycle, wave) * np.exp(-time_s * 1.6 ** (octave + 1))
    return _faded(sound, 0.002, 0.04)


def _noise(time_s: Samples, low_hz: float, high_hz: float) -> Samples:
    # NumPy promises that RandomState's numbers never change, and does not for default_rng.
    white = np.random.RandomState(2016).uniform(-1, 1, len(time_s))
    hz = np.fft.rfftfreq(len(time_s), 1 / RATE_HZ)
    band = hz**2 / (hz**2 + low_hz**2) / (1 + (hz / high_hz) ** 4) * (hz < 19_000)
    return _normalised(np.fft.irfft(np.fft.rfft(white) * band))


def _times(seconds: float) -> Samples:
    return np.arange(round(seconds * RATE_HZ), dtype=np.float64) / RATE_HZ


def _faded(sound: Samples, in_s: float, out_s: float) -> Samples:
    time_s = np.arange(len(sound)) / RATE_HZ
    opening = np.minimum(np.minimum(time_s / in_s, time_s[::-1] / out_s), 1)
    faded: Samples = sound * np.sin(np.pi / 2 * opening) ** 2
    return faded


def _normalised(sound: Samples) -> Samples:
    return sound / float(np.abs(sound).max())


def _mix(seconds: float, sounds: Iterable[tuple[float, Samples]]) -> Samples:
    mix = np.zeros(round(seconds * RATE_HZ))
    for start_s, sound in sounds:
        start = round(start_s * RATE_HZ)
        mix[start : start + len(sound)] += sound
    return mix
