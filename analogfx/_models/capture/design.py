"""A capture as the coefficients that csrc/effects/captured needs at one sample rate."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._native import lib
from .model import Capture

Floats = NDArray[np.float64]

_STEP_RATE_HZ = 6_000  # of the curve and the smoothers
_OCTAVE_DB = 20 * math.log10(2)
_ENTRY_DB = _OCTAVE_DB / lib.AFX_CAPTURE_ENTRIES_PER_OCTAVE
_ENTRIES_DB = -120 + _ENTRY_DB * np.arange(lib.AFX_CAPTURE_CURVE_ENTRIES)
_TONE_HZ = 1_000
_SLOPE_SPAN_DB = 6  # the top of the curve, whose slope carries on
_MAX_SWING_DB = 80  # any more, squared, and a smoother could round to zero
_TAILS_HZ = np.geomspace(15, 2_000, lib.AFX_CAPTURE_TAILS)


@lru_cache(maxsize=16)
def engine_data(capture: Capture, rate_hz: float) -> tuple[float, ...]:
    """A `captured_data`."""
    taps, decays, weights = design_filter(capture, rate_hz)
    return (
        samples_per_step(rate_hz),
        len(taps),
        *coefficients(capture, rate_hz),
        *decays,
        *weights,
        *np.pad(taps, (0, lib.AFX_CAPTURE_MAX_TAPS - len(taps))),
        *curve_table(capture),
    )


def samples_per_step(rate_hz: float) -> int:
    return max(round(rate_hz / _STEP_RATE_HZ), 1)


def static_gain_db(capture: Capture, level_db: Floats) -> Floats:
    """The steady gain for a 1 kHz sine that peaks at each level, short of the ceiling."""
    return _curve_db(capture, level_db + capture.pre_gain_db) + capture.post_gain_db


def coefficients(capture: Capture, rate_hz: float) -> list[float]:
    """A `captured_tuning`."""

    def pole(corner_hz: float) -> float:
        warped = math.tan(math.pi * corner_hz / rate_hz)
        return warped / (1 + warped)

    def shares(times_ms: tuple[float, ...], samples: int) -> list[float]:
        return [-math.expm1(-1000 * samples / (time_ms * rate_hz)) for time_ms in times_ms]

    step = samples_per_step(rate_hz)
    treble = 10 ** (capture.emphasis_db / 20)
    tone = 1j * _TONE_HZ / capture.emphasis_hz
    flat = abs((1 + tone) / (1 + treble * tone))
    attack, release = shares(capture.detector_attack_ms, 1), shares(capture.detector_release_ms, 1)
    reading = _sine_reading(sum(attack), sum(release))
    reading_db = 20 * math.log10(step * reading)
    ceiling, knee = 10 ** (capture.ceiling_db / 20), capture.ceiling_knee
    return [
        *map(pole, (*capture.highpass_hz, capture.emphasis_hz)),
        flat,
        flat * (treble - 1),
        *attack,
        *release,
        reading * 10 ** ((capture.detector_floor_db - capture.pre_gain_db) / 20),
        10 ** (capture.detector_reach_db / 20) / reading,
        (capture.pre_gain_db - reading_db - _ENTRIES_DB[0]) / _ENTRY_DB,
        *shares(capture.smoother_attack_ms, step),
        *shares(capture.smoother_release_ms, step),
        *(weight / sum(capture.smoother_weights) for weight in capture.smoother_weights),
        _exponent(capture),
        1 / _exponent(capture),
        capture.feedback,
        capture.release_haste,
        capture.polarity * 10 ** ((_rest_db(capture) + capture.post_gain_db) / 20),
        ceiling * (1 - knee),
        2 * ceiling * knee,
        1 / (4 * ceiling * knee),
    ]


def curve_table(capture: Capture) -> Floats:
    """What the smoothers head for, at each level that the detector may read."""
    level_db = np.concatenate([_ENTRIES_DB, _ENTRIES_DB[-1] + np.arange(1, _MAX_SWING_DB)])
    gain_db = _curve_db(capture, level_db) - _rest_db(capture)
    gain_db = gain_db.clip(-_MAX_SWING_DB, _MAX_SWING_DB / 2)
    # With feedback the detector hears part of the gain. What it hears must rise with the input.
    heard_db = np.maximum.accumulate(0.95 * level_db + capture.feedback * gain_db) + 0.05 * level_db
    table: Floats = 10 ** (np.interp(_ENTRIES_DB, heard_db, gain_db) * _exponent(capture) / 20)
    return table


def design_filter(capture: Capture, rate_hz: float) -> tuple[Floats, Floats, Floats]:
    """Taps, and the decays and weights of the tails, that give the response at minimum phase."""
    count = min(4 * math.ceil(rate_hz / 16_000), lib.AFX_CAPTURE_MAX_TAPS)
    decays = np.exp(-2 * np.pi * _TAILS_HZ / rate_hz)
    if not any(capture.filter_db):
        return np.eye(count)[0], decays, 0 * decays
    freq_hz = np.concatenate([np.geomspace(5, 2_000, 100), np.linspace(2_100, rate_hz / 2, 400)])
    wanted = np.exp(log_response(capture.filter_hz, capture.filter_db, freq_hz, rate_hz))
    delay = np.exp(-2j * np.pi * freq_hz / rate_hz)[:, None]
    basis = np.hstack([delay ** np.arange(count), (1 - decays) / (1 - decays * delay)])
    weight = np.where(freq_hz <= 20_000, 1, 0.02) / np.abs(wanted)
    rows, goal = basis * weight[:, None], wanted * weight
    solution = np.linalg.lstsq(
        np.vstack([rows.real, rows.imag]), np.concatenate([goal.real, goal.imag]), rcond=1e-7
    )[0].astype(np.float64)
    return solution[:count], decays, solution[count:] * (1 - decays)


def log_response(
    points_hz: tuple[float, ...], gains_db: tuple[float, ...], freq_hz: Floats, rate_hz: float
) -> NDArray[np.complex128]:
    """The natural log of the minimum-phase response through these points, by the cepstrum."""
    size = 1 << int(rate_hz / 4).bit_length()
    grid_hz = np.fft.rfftfreq(size, 1 / rate_hz)
    nepers = np.interp(np.log(grid_hz + 1e-9), np.log(points_hz), gains_db) * math.log(10) / 20
    cepstrum = np.fft.irfft(nepers)[: size // 2 + 1]
    cepstrum[1:-1] *= 2
    return np.interp(freq_hz, grid_hz, np.fft.rfft(cepstrum, size))


def _curve_db(capture: Capture, level_db: Floats) -> Floats:
    """Under its first point the gain holds. Over its last the ratio holds, if it compresses."""
    points, gains = capture.curve_level_db, capture.curve_gain_db
    span_db = min(_SLOPE_SPAN_DB, points[-1] - points[0])
    slope = (gains[-1] - float(np.interp(points[-1] - span_db, points, gains))) / span_db
    level_db = np.maximum(level_db, capture.detector_floor_db)
    beyond_db = np.maximum(level_db - points[-1], 0)
    gain_db: Floats = np.interp(level_db, points, gains) + min(max(slope, -1), 0) * beyond_db
    return gain_db


def _rest_db(capture: Capture) -> float:
    return float(_curve_db(capture, _ENTRIES_DB[:1])[0])


def _exponent(capture: Capture) -> float:
    """Near 0 the smoothers work on decibels, but 0 itself would divide by zero."""
    return math.copysign(max(abs(capture.smoother_exponent), 0.002), capture.smoother_exponent)


def _sine_reading(attack: float, release: float) -> float:
    """Where the detector settles on a sine of peak 1: it rises as much as it falls."""
    level = 0.0
    for _ in range(30):  # Newton's method; the balance is convex or concave throughout
        angle = math.acos(level)
        above = 2 / math.pi * (math.sin(angle) - level * angle)
        balance = (attack - release) * above + release * (2 / math.pi - level)
        level = min(level + balance / ((attack - release) * 2 / math.pi * angle + release), 1)
    return level
