"""An equaliser's frequency response, measured by sending an impulse through a copy of it."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._chain import Chain
from .._effects import Effect, faceplate_of, with_value
from .._effects.faceplate import Response

LOW_HZ, HIGH_HZ = 20, 20_000
POINTS = 121
RATE_HZ = 48_000
IMPULSE_FRAMES = 4096
"""Long enough for a 20 Hz shelf to die away."""
PADDED_FRAMES = 4 * IMPULSE_FRAMES
FLOOR = 1e-6
REMEASURE_S = 0.375
"""A pedal can move a knob in every frame, and a measurement costs more than a frame does."""

Curve = tuple[float, ...]
"""Decibels at POINTS frequencies, in equal ratios from LOW_HZ to HIGH_HZ."""


@lru_cache(maxsize=64)
def measure(eq: Effect) -> Curve:
    """Its shape alone: `input_db` and `output_db` do not move a flat curve."""
    picture = faceplate_of(eq).picture
    assert isinstance(picture, Response)
    network = replace(eq, bypass=False)
    for name, value in picture.settings.items():
        network = with_value(network, name, value)
    impulse = np.zeros(IMPULSE_FRAMES, np.float32)
    impulse[0] = 1
    spectrum = np.fft.rfft(Chain([network], RATE_HZ, 1).process(impulse), PADDED_FRAMES)
    bins = np.geomspace(LOW_HZ, HIGH_HZ, POINTS) * PADDED_FRAMES / RATE_HZ
    gains = np.interp(bins, np.arange(len(spectrum)), np.abs(spectrum))
    flat_gain = eq.mix * 10 ** ((eq.input_db + eq.output_db) / 20) + 1 - eq.mix
    return tuple((20 * np.log10(np.maximum(gains / flat_gain, FLOOR))).tolist())


class Responses:
    """The curves on show. Each may lag its knobs by REMEASURE_S."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self._shown: dict[str, tuple[Effect | None, Curve, float]] = {}  # by id

    def of(self, eq: Effect) -> Curve:
        measured, curve, measured_s = self._shown.get(eq.id, (None, (), -math.inf))
        if eq != measured and self.now_s - measured_s >= REMEASURE_S:
            curve = measure(eq)
            self._shown[eq.id] = (eq, curve, self.now_s)
        return curve
