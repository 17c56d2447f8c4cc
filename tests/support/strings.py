"""Strings of a known pitch, and what a pickup adds to them."""

import numpy as np

LEVEL = 0.1


def pitch_hz(midi_note, cents=0):
    return 440 * 2 ** ((midi_note - 69 + cents / 100) / 12)


def at_level(audio, level_db):
    """Relative to a string's."""
    return audio * LEVEL * 10 ** (level_db / 20) / audio.std()


def string(hz, rate_hz, seconds=0.5, fundamental=1.0, stiffness=0.0, partials=12):
    """Plucked at time 0, with its first partial at `hz` and the rest as in Fletcher (1964)."""
    n = np.arange(1, partials + 1)[:, None]
    each_hz = hz * n * np.sqrt((1 + stiffness * n**2) / (1 + stiffness))
    amplitude = np.where(n == 1, fundamental, 1 / n) * (each_hz < 0.45 * rate_hz)
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    waves = np.exp(-(1 + 0.3 * n) * time_s) * np.sin(2 * np.pi * each_hz * time_s + n**2)
    return at_level((amplitude * waves).sum(axis=0), 0)


def hum(mains_hz, level_db, rate_hz, seconds=0.5, harmonics=(1, 2, 3, 5, 7)):
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    return at_level(
        sum(np.sin(2 * np.pi * mains_hz * n * time_s + n) / n for n in harmonics), level_db
    )


def noise(level_db, rate_hz, seconds=0.5, slope=0.0, seed=0):
    """A slope of 0 is white, 0.5 is pink and 1 is brown."""
    white = np.random.default_rng(seed).normal(size=round(seconds * rate_hz))
    spectrum = np.fft.rfft(white)
    shaped = spectrum / np.arange(1, len(spectrum) + 1) ** slope
    return at_level(np.fft.irfft(shaped, len(white)), level_db)
