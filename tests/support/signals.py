"""Test signals, and the measurements made on them. Levels are of peaks: a 0 dB sine reaches 1.0."""

import numpy as np


def to_db(amplitude):
    """Decibels of an amplitude or a gain; zero gives -400 dB."""
    return 20 * np.log10(np.maximum(np.abs(amplitude), 1e-20))


def from_db(level_db):
    return 10 ** (np.asarray(level_db, float) / 20)


def times_s(seconds, rate_hz):
    return np.arange(round(seconds * rate_hz)) / rate_hz


def tone(freq_hz, level_db, seconds, rate_hz):
    """A sine that starts at zero."""
    return from_db(level_db) * np.sin(2 * np.pi * freq_hz * times_s(seconds, rate_hz))


def noise(level_db, shape, seed=0):
    """Uniform white noise that peaks at the level."""
    return from_db(level_db) * np.random.default_rng(seed).uniform(-1, 1, shape)


def stereo(left, right):
    return np.column_stack([left, right])


def peak_db(audio):
    return float(to_db(np.max(np.abs(audio))))


def rms_db(audio):
    return float(to_db(np.sqrt(np.mean(np.square(audio, dtype=float)))))


def difference_db(audio, reference):
    """The energy of the error over the energy of the reference."""
    audio, reference = np.asarray(audio, float), np.asarray(reference, float)
    if audio.shape != reference.shape or not reference.any():
        raise ValueError(f"Expected a reference of shape {audio.shape} that is not silent.")
    return rms_db(audio - reference) - rms_db(reference)


def phasor(audio, freq_hz, rate_hz):
    """The complex amplitude at one frequency, through a Hann window.

    Exact for a whole number of cycles, two or more, and close for many cycles.
    """
    frames = np.arange(len(audio))
    window = 1 - np.cos(2 * np.pi * frames / len(audio))
    return 2 * np.mean(audio * window * np.exp(-2j * np.pi * freq_hz / rate_hz * frames))


def level_db(audio, freq_hz, rate_hz):
    """The level of the sine at one frequency."""
    return float(to_db(phasor(audio, freq_hz, rate_hz)))


def harmonic_db(audio, freq_hz, order, rate_hz):
    """The level of a harmonic, relative to the fundamental."""
    return level_db(audio, order * freq_hz, rate_hz) - level_db(audio, freq_hz, rate_hz)


def response_db(impulse_response, freqs_hz, rate_hz):
    """The magnitude response at any frequencies, from an impulse response that has died away."""
    # Summing in rows needs two small tables of exponentials in place of one huge one.
    width = 256
    rows = np.pad(np.asarray(impulse_response, float), (0, -len(impulse_response) % width))
    rows = rows.reshape(-1, width)
    turn = -2j * np.pi * np.asarray(freqs_hz) / rate_hz
    within = np.exp(np.outer(np.arange(width), turn))
    between = np.exp(np.outer(np.arange(len(rows)) * width, turn))
    return to_db(np.sum(np.einsum("rw,wf->rf", rows, within) * between, axis=0))


def alias_db(audio, freq_hz, rate_hz):
    """The energy of all that is no harmonic of a steady tone, over the energy of the tone."""
    # This window's side lobes are under -150 dB, and its main lobe is 7 bins each way.
    spectrum = np.abs(np.fft.rfft(audio * np.kaiser(len(audio), 20)))
    freqs_hz = np.fft.rfftfreq(len(audio), 1 / rate_hz)
    order = np.round(freqs_hz / freq_hz)
    harmonic = np.abs(freqs_hz - order * freq_hz) <= 10 * freqs_hz[1]
    stray, wanted = spectrum[~harmonic], spectrum[harmonic & (order == 1)]
    return float(to_db(np.sqrt(np.sum(stray**2) / np.sum(wanted**2))))
