"""Compressors for `capture fit` to clone, which share no code with its model, and music for them.

Each is a function `(dry, rate_hz) -> wet` on mono float64, with no delay. It takes 5 to 15 dB off
the loud parts of a `clip`.
"""

from .analogue import OTHERS
from .band import clip
from .digital import PLAIN

__all__ = ["OTHERS", "PLAIN", "clip"]
