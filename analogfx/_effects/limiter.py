from dataclasses import dataclass

from .base import Effect
from .controls import number
from .faceplate import Colour, Faceplate, Reduction


@dataclass(frozen=True, kw_only=True)
class Limiter(Effect):
    """A true-peak limiter that looks 3 ms ahead. All channels share one gain."""

    _name = "limiter"
    _reduces_gain = True

    ceiling_db: float = number(
        -1, -40, 0, unit="dB", help="The highest true peak, before `output_db` and `mix`."
    )
    release_ms: float = number(
        60, 1, 1000, unit="ms", log=True, help="Shorter is louder, and under 20 distorts the bass."
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#f0907a", 210, "red"),
            kind="true-peak limiter",
            picture=Reduction(history=False),
        )
