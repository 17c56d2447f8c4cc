"""Playing a capture as the effect does."""

import numpy as np

from ..._chain import Chain
from ..._effects.captured import Captured
from ..._models.capture.blocks import Floats
from ..._models.capture.model import Capture

_REACH = 64  # of the windowed sinc that delays by part of a frame


def replay(capture: Capture, dry: Floats, rate_hz: float, delay_frames: float = 0) -> Floats:
    """What the `captured` effect makes of `dry`, that much later."""
    wet: Floats = (
        Chain([Captured(capture=capture)], rate_hz, channels=1).process(dry).astype(np.float64)
    )
    if not delay_frames:
        return wet
    whole = round(delay_frames)
    offsets = np.arange(-_REACH, _REACH + 1) - (delay_frames - whole)
    taps = np.sinc(offsets) * np.cos(np.pi / 2 * offsets / (_REACH + 1)) ** 2
    padded = np.pad(np.convolve(wet, taps), abs(whole))
    late: Floats = padded[_REACH + abs(whole) - whole :][: len(wet)]
    return late
