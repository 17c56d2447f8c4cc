"""An impulse response at another rate, with the same gain and timing."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

RINGING_FRAMES = 128
"""Of the lower rate: how far the resampler's filter spreads a sample, each way."""

KEPT_BAND = 0.8
"""Of the lower rate's Nyquist frequency."""
MENDING_FRAMES = 32
RESTRAINT = 1e-3
"""What the mending's energy outside that band counts for, against its error inside."""


def resampled(taps: NDArray[np.float64], from_hz: float, to_hz: float) -> NDArray[np.float64]:
    """`taps` is shaped (frames, channels)."""
    if from_hz == to_hz:
        return taps
    import soxr

    # The lead is a whole number of frames at both rates.
    ratio = Fraction(to_hz / from_hz).limit_denominator(1_000_000)
    ringing = math.ceil(RINGING_FRAMES * max(from_hz / to_hz, 1))
    lead = math.ceil(ringing / ratio.denominator) * ratio.denominator
    padded = np.pad(taps, ((lead, ringing), (0, 0)))
    whole = soxr.resample(padded, from_hz, to_hz, "VHQ") * (from_hz / to_hz)

    start = int(lead * ratio)
    early, kept = whole[start - int(ringing * ratio) : start], whole[start:]
    stretch = max(float(ratio), 1)
    mending = _stand_in(early, math.ceil(MENDING_FRAMES * stretch), KEPT_BAND / stretch)
    kept[: len(mending)] += mending
    return np.asarray(kept)


def _stand_in(early: NDArray[np.float64], frames: int, band: float) -> NDArray[np.float64]:
    """The taps from time 0 on that best do the work of those before it, within the band.

    A cabinet starts at once, so the filter rings ahead of time 0. To keep that would add latency,
    and to drop it would change the tone.
    """
    times = np.arange(frames)[:, None]
    among = band * np.sinc(band * (times - times.T)) + RESTRAINT * np.eye(frames)
    across = band * np.sinc(band * (times - np.arange(-len(early), 0)))
    return np.asarray(np.linalg.solve(among, across @ early), np.float64)
