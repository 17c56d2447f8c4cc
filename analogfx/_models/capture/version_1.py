"""A capture of version 1 as the numbers that csrc/effects/captured/version_1.h plays."""

import math

from . import blocks
from .blocks import Floats, shares
from .model import CaptureV1

_LEAST_EXPONENT = 0.002


def coefficients(capture: CaptureV1, rate_hz: float) -> list[float]:
    """A `v1_tuning`."""
    step = blocks.samples_per_step(rate_hz)
    treble = 10 ** (capture.emphasis_db / 20)
    tone = 1j * blocks.TONE_HZ / capture.emphasis_hz
    flat = abs((1 + tone) / (1 + treble * tone))
    attack = shares(capture.detector_attack_ms, rate_hz)
    release = shares(capture.detector_release_ms, rate_hz)
    reading = blocks.sine_reading(sum(attack), sum(release))
    reading_db = 20 * math.log10(step * reading)
    exponent = blocks.exponent(capture, _LEAST_EXPONENT)
    return [
        *(blocks.pole(hz, rate_hz) for hz in (*capture.highpass_hz, capture.emphasis_hz)),
        flat,
        flat * (treble - 1),
        *attack,
        *release,
        reading * 10 ** ((capture.detector_floor_db - capture.pre_gain_db) / 20),
        10 ** (capture.detector_reach_db / 20) / reading,
        (capture.pre_gain_db - reading_db - blocks.ENTRIES_DB[0]) / blocks.ENTRY_DB,
        *shares(capture.smoother_attack_ms, rate_hz, step),
        *shares(capture.smoother_release_ms, rate_hz, step),
        *blocks.weights(capture),
        exponent,
        1 / exponent,
        capture.feedback,
        capture.release_haste,
        *blocks.amplifier(capture),
    ]


def curve_table(capture: CaptureV1) -> Floats:
    return 10 ** (blocks.wanted_gain_db(capture) * blocks.exponent(capture, _LEAST_EXPONENT) / 20)
