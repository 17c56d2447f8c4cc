from dataclasses import dataclass

from .base import Effect
from .controls import number
from .faceplate import Colour, Faceplate


@dataclass(frozen=True, kw_only=True)
class Leveler(Effect):
    """Brings speech to a loudness. It holds still in pauses, and only a voice can turn it up."""

    _name = "leveler"

    target_lufs: float = number(
        -16, -40, -10, unit="LUFS", help="The loudness to reach. Peaks may then need a limiter."
    )
    max_gain_db: float = number(40, 0, 60, unit="dB", help="The most that it turns a voice up.")

    def _faceplate(self) -> Faceplate:
        return Faceplate(accent=Colour("#d9c27a", 180, "yellow"), kind="automatic fader")
