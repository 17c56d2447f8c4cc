"""The plan for csrc/dsp/inner_rate.h, which runs a model at the rate that it was trained at.

Each filter is a Kaiser-windowed sinc. It is flat to 0.8 of the lower rate's Nyquist frequency, and
over 90 dB down from that frequency on. Together they delay by about SPAN frames of the lower rate.
"""

import math
import struct
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

SPAN = 64
CUTOFF = 0.9
KAISER_BETA = 10

MOST_PHASES = 640
"""In a frame of the lower rate. A line between rows this close is out by under -110 dB."""

_HEADER = struct.Struct("=4i4ii28x")


def inner_rate_plan(outer_hz: float, inner_hz: float, inner_latency_frames: int = 0) -> bytes:
    """An `inner_rate_plan`. The process's own latency, at its rate, is counted in the plan's."""
    ratio = Fraction(inner_hz / outer_hz).limit_denominator(1_000_000)
    if ratio == 1:
        return _HEADER.pack(1, 0, 0, 0, 1, 0, 0, 0, inner_latency_frames)
    outer_ticks, inner_ticks = ratio.as_integer_ratio()
    outer_stretch, inner_stretch = max(float(1 / ratio), 1), max(float(ratio), 1)

    outward_delay = SPAN / 2 * inner_stretch
    later_frames = (inner_latency_frames + outward_delay) / float(ratio)
    # The inward filter takes up what is left to a whole frame.
    latency_frames = math.ceil(SPAN / 2 * outer_stretch - 1 + later_frames)
    inward = _table(outer_ticks, outer_stretch, latency_frames - later_frames, delay_step=1)
    outward = _table(inner_ticks, inner_stretch, outward_delay, delay_step=-1)

    header = _HEADER.pack(
        *(outer_ticks, inward.shape[1], len(inward) - 1, 0),
        *(inner_ticks, outward.shape[1], len(outward) - 1, inward.size),
        latency_frames,
    )
    return header + inward.tobytes() + outward.tobytes()


def _table(period_ticks: int, stretch: float, delay: float, delay_step: int) -> NDArray[np.float32]:
    """Rows of taps, oldest first. From the first row to the last, the delay moves by its step.

    `stretch` is how many of its input's frames make one of the lower rate.
    """
    phases = min(period_ticks, math.ceil(MOST_PHASES / stretch))
    delays = delay + np.linspace(0, delay_step, phases + 1)[:, None]
    reach = SPAN / 2 * stretch
    taps = 8 * math.ceil((delays.max() + reach) / 8)
    away = np.arange(taps)[::-1] - delays
    taper = np.sqrt(np.maximum(1 - (away / reach) ** 2, 0))
    # With no step at its ends, so that a line between two rows holds there too.
    rows = np.sinc(CUTOFF * away / stretch) * (np.i0(KAISER_BETA * taper) - 1)
    return np.asarray(rows / rows.sum(axis=1, keepdims=True), np.float32)
