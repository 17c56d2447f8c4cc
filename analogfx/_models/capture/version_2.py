"""A capture of version 2 as the numbers that csrc/effects/captured/model.h plays."""

import math

import numpy as np

from . import blocks
from .blocks import Floats, shares
from .model import CaptureV2

_LEAST_EXPONENT = 0.01  # any less, and the gain would have a float's noise a hundred times over


def coefficients(capture: CaptureV2, rate_hz: float) -> list[float]:
    """A `captured_tuning`."""
    cut, cut_gain = _bass_cut(capture, rate_hz)
    shelves, shelf_gain = _shelves(capture, rate_hz)
    times_ms = capture.rms_ms, capture.detector_attack_ms, capture.detector_release_ms
    rms_share, attack, release = shares(times_ms, rate_hz)
    rms = capture.rms_weight
    settled = rms + (1 - rms) * blocks.sine_reading(attack, release)
    reading = (
        cut_gain * shelf_gain * settled * 10 ** (-capture.pre_gain_db / 20)
    )  # of a sine at 0 dB
    exponent = blocks.exponent(capture, _LEAST_EXPONENT)
    return [
        *(blocks.pole(hz, rate_hz) for hz in (*capture.highpass_hz, capture.allpass_hz)),
        *cut,
        *shelves,
        1 - rms,
        rms * math.sqrt(2),
        rms_share,
        attack,
        release,
        reading * 10 ** (capture.detector_floor_db / 20),
        10 ** (capture.detector_reach_db / 20) / settled,
        (-20 * math.log10(reading) - blocks.ENTRIES_DB[0]) / blocks.ENTRY_DB,
        *shares(capture.smoother_attack_ms, rate_hz),
        *shares(capture.smoother_release_ms, rate_hz),
        *blocks.weights(capture),
        capture.attack_haste,
        capture.release_haste,
        capture.release_memory / math.log(2),
        1 / (1 - capture.release_lean),
        capture.smoother_series,
        capture.smoother_rivalry,
        exponent,
        1 / exponent,
        capture.feedback,
        *blocks.amplifier(capture),
    ]


def curve_table(capture: CaptureV2) -> Floats:
    """Depths of reduction, which are 0 at rest and rise as the gain falls."""
    exponent = blocks.exponent(capture, _LEAST_EXPONENT)
    nepers = blocks.wanted_gain_db(capture) * (math.log(10) / 20)
    depths: Floats = -np.expm1(exponent * nepers) / exponent
    return depths


def _bass_cut(capture: CaptureV2, rate_hz: float) -> tuple[list[float], float]:
    """Its coefficients, and its gain for the tone."""
    corner = _warped(capture.bass_cut_hz, rate_hz)
    damping = corner + 1 / capture.bass_cut_q
    ratio = corner / (1j * _warped(blocks.TONE_HZ, rate_hz))
    tone_gain = 1 / abs(1 + ratio / capture.bass_cut_q + ratio**2)
    return [corner, damping, 1 / (1 + corner * damping)], tone_gain


def _shelves(capture: CaptureV2, rate_hz: float) -> tuple[list[float], float]:
    """Their poles, then how much high-passed audio each adds; and their gain for the tone."""
    poles, rises, tone_gain = [], [], 1.0
    tone = 1j * _warped(blocks.TONE_HZ, rate_hz)
    for gain_db, middle_hz in zip(capture.emphasis_db, capture.emphasis_hz, strict=True):
        treble = 10 ** (gain_db / 20)
        corner = _warped(middle_hz, rate_hz) * math.sqrt(treble)
        poles.append(corner / (1 + corner))
        rises.append(treble - 1)
        tone_gain *= abs((corner + treble * tone) / (corner + tone))
    return poles + rises, tone_gain


def _warped(freq_hz: float, rate_hz: float) -> float:
    return math.tan(math.pi * min(freq_hz / rate_hz, 0.45))
