"""The demo's guitar: plucked strings, a magnetic pickup, and four bars in E minor to play.

Each string is a Karplus-Strong loop: a delay of one period, with a filter that takes a little
of the treble on every round. The playing goes from soft to hard, to give a compressor work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BEAT_S = 0.625
BEATS = 16
SECONDS = BEATS * BEAT_S
PEAK = 0.35
"""-9 dBFS, as from an interface whose gain is well set."""

PICK_POSITION = 0.13  # as shares of the string's length, from the bridge
PICKUP_POSITION = 0.21
PICKUP_RESONANCE_HZ = 3200
PICKUP_Q = 1.6
DAMPING_S = 0.06
VIBRATO_HZ = 5.3

Samples = NDArray[np.float64]


class Note(NamedTuple):
    beat: float
    pitch: int
    """As in MIDI: the open low E is 40."""
    beats: float
    force: float
    bend: float = 0
    """Semitones that it is pushed up by, with vibrato at the top."""


def _picked(beat: float, pitches: list[int], force: float) -> list[Note]:
    """Quavers that ring on to the end of the bar, with the first one stressed."""
    return [
        Note(beat + i / 2, pitch, 4 - i / 2, force * (0.7 if i else 1))
        for i, pitch in enumerate(pitches)
    ]


def _strummed(beat: float, pitches: list[int], beats: float, force: float) -> list[Note]:
    return [Note(beat + i / 40, pitch, beats - i / 40, force) for i, pitch in enumerate(pitches)]


SCORE = [
    *_picked(0, [40, 47, 54, 55, 59, 66, 64, 59], force=0.4),  # Em9
    *_picked(4, [48, 52, 55, 59, 64, 67, 64, 59], force=0.6),  # Cmaj7
    *_strummed(8, [50, 57, 62, 66], beats=1, force=0.7),  # D, then a line above its root
    Note(9, 50, 3, 0.5),
    Note(9, 69, 1.5, 1.0, bend=2),
    Note(10.5, 69, 0.5, 0.6),
    Note(11, 67, 0.5, 0.8),
    Note(11.5, 66, 0.5, 0.7),
    *_strummed(12, [40, 47, 52, 55, 59, 64], beats=3.8, force=0.9),  # Em
]


def guitar_phrase(rate_hz: float) -> NDArray[np.float32]:
    """The whole phrase in mono. It starts and ends in silence, so it can loop."""
    strings = np.zeros(round(SECONDS * rate_hz))
    for note in SCORE:
        sound = pluck(note, rate_hz)
        start = round((note.beat * BEAT_S + DAMPING_S) * rate_hz)
        strings[start : start + len(sound)] += sound
    signal = _through_pickup(strings, rate_hz)
    return (signal * (PEAK / float(np.abs(signal).max()))).astype(np.float32)


def pluck(note: Note, rate_hz: float) -> Samples:
    """One note, from the pick to the hand that stops it."""
    time_s = np.arange(round(note.beats * BEAT_S * rate_hz)) / rate_hz
    push = np.clip(time_s / 0.25, 0, 1)
    vibrato = 0.1 * np.clip(time_s / 0.25 - 1, 0, 1) * np.sin(2 * np.pi * VIBRATO_HZ * time_s)
    speed = 2 ** (note.bend * (push * push * (3 - 2 * push) + vibrato) / 12)
    position = np.cumsum(speed) - speed[0]
    period_frames = rate_hz / (440 * 2 ** ((note.pitch - 69) / 12))
    string = _ring(period_frames, note.force, int(position[-1]) + 2, rate_hz)
    envelope = np.clip(time_s / 0.001, 0, 1) * np.clip(time_s[::-1] / DAMPING_S, 0, 1) ** 2
    sound: Samples = note.force * envelope * np.interp(position, np.arange(len(string)), string)
    return sound


def _ring(period_frames: float, force: float, frames: int, rate_hz: float) -> Samples:
    # The loop's filter: three taps of treble loss, which delay by one frame, and two that make
    # up the fraction of a frame that keeps the string in tune.
    delay, fraction = int(period_frames) - 1, period_frames % 1
    round_gain = 10 ** (-12 / 20 * period_frames / rate_hz)  # 12 dB a second
    taps = round_gain * np.convolve([0.2, 0.6, 0.2], [1 - fraction, fraction])
    history = delay + len(taps) - 1

    string = np.zeros(history + frames + delay)
    string[:history] = _first_wave(np.arange(history) / period_frames, period_frames, force)
    for start in range(history, len(string) - delay, delay):
        string[start : start + delay] = np.convolve(string[start - history : start], taps, "valid")
    return string[:frames]


def _first_wave(cycles: Samples, period_frames: float, force: float) -> Samples:
    """The string's velocity over the pickup, just after the pick lets go. Harder is brighter."""
    harmonic = np.arange(1, period_frames // 3)
    weight = (
        np.sin(np.pi * harmonic * PICK_POSITION)
        * np.sin(np.pi * harmonic * PICKUP_POSITION)
        * np.exp(-harmonic / (6 + 24 * force))
        / harmonic
    )
    wave: Samples = np.sin(2 * np.pi * np.outer(cycles, harmonic)) @ weight
    return wave


def _through_pickup(strings: Samples, rate_hz: float) -> Samples:
    """The coil and the cable's capacitance make a resonant low-pass filter."""
    s = 1j * np.fft.rfftfreq(len(strings), 1 / rate_hz) / PICKUP_RESONANCE_HZ
    return np.fft.irfft(np.fft.rfft(strings) / (s * s + s / PICKUP_Q + 1), len(strings))
