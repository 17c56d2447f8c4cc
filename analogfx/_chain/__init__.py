"""Effects, running in C. A Chain is for users; the rest of analogfx works with its Processor."""

from .chain import Chain  # released pickles look for it here
from .processor import MAX_RATE_HZ, MAX_TAIL_S, MIN_RATE_HZ, Change, Processor, widens

__all__ = ["MAX_RATE_HZ", "MAX_TAIL_S", "MIN_RATE_HZ", "Chain", "Change", "Processor", "widens"]
