"""What the host measures and the display shows."""

from dataclasses import dataclass

CONVERTER_CLIPS = 0.99
"""A peak from which a converter counts as clipping. Some stop just short of full scale."""


@dataclass(frozen=True)
class Level:
    """One channel since the last frame. Both figures are linear, and 1 is full scale."""

    peak: float = 0.0
    rms: float = 0.0
