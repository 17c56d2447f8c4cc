from dataclasses import dataclass

from .base import Effect
from .controls import number


@dataclass(frozen=True, kw_only=True)
class Gain(Effect):
    """A clean change of level."""

    _name = "gain"

    gain_db: float = number(0, -60, 60, unit="dB", help="The change of level.")
