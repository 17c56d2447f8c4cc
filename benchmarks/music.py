"""A loud, dense stereo loop, so that every compressor has work all the time, and a guitar."""

from functools import cache

import numpy as np

from analogfx._host.playback.phrase import guitar_phrase

RATE_HZ = 48_000
BEAT_S = 0.5
ROOTS_HZ = (55.0, 65.41, 73.42, 49.0)


@cache
def music(seconds):
    """Drums, bass and plucked chords that peak at -1 dBFS, as float32 shaped (frames, 2)."""
    time = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    beat, since_beat = np.divmod(time, BEAT_S)
    root_hz = np.take(ROOTS_HZ, beat.astype(int) // 4, mode="wrap")
    hiss = np.random.default_rng(0).uniform(-1, 1, (2, len(time)))

    def pluck(freq_hz, decay_s):
        partials = (np.sin(2 * np.pi * n * freq_hz * since_beat) / n for n in range(1, 7))
        return np.exp(-since_beat / decay_s) * sum(partials)

    kick = np.exp(-since_beat / 0.08) * np.sin(2 * np.pi * 9 * np.sqrt(8 * since_beat))
    snare = beat % 2 * np.exp(-since_beat / 0.06) * hiss
    hats = np.exp(-(time % (BEAT_S / 2)) / 0.02) * np.diff(hiss, prepend=0)
    chords = np.array(
        [sum(pluck(n * root_hz, 0.7) for n in notes) for notes in [(4, 6, 10), (5, 8, 12)]]
    )
    mix = 0.6 * kick + 0.4 * snare + 0.1 * hats + 0.5 * pluck(root_hz, 0.9) + 0.25 * chords
    return np.ascontiguousarray(0.89 * mix.T / np.abs(mix).max(), np.float32)


@cache
def guitar(seconds):
    """The demo's guitar from its loudest chord on, with its last but one bar on the right."""
    phrase, frames = guitar_phrase(RATE_HZ), round(seconds * RATE_HZ)
    starts = (round(start_s * RATE_HZ) for start_s in (7.56, 5.06))
    return np.column_stack([np.resize(phrase[start:], frames) for start in starts])
