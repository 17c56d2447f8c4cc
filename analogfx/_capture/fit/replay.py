"""Playing a capture as the effect does."""

import numpy as np

from ..._chain import Chain
from ..._effects.captured import Captured
from ..._models.capture.blocks import Floats
from ..._models.capture.model import Capture
from .align import delayed


def replay(capture: Capture, dry: Floats, rate_hz: float, delay_frames: float = 0) -> Floats:
    """What the `captured` effect makes of `dry`, that much later."""
    wet: Floats = (
        Chain([Captured(capture=capture)], rate_hz, channels=1).process(dry).astype(np.float64)
    )
    return delayed(wet, delay_frames) if delay_frames else wet
