from dataclasses import dataclass

from .base import Effect
from .controls import number, switch
from .faceplate import Colour, Faceplate


@dataclass(frozen=True, kw_only=True)
class Denoise(Effect):
    """Turns down the noise behind a voice. It finds the noise by itself, in each channel."""

    _name = "denoise"

    reduction_db: float = number(20, 0, 40, unit="dB", help="The most that noise is turned down.")
    method: str = switch(
        "spectral",
        ("spectral",),
        help="`spectral` is for steady noise, such as hiss, fans and hum.",
        changes_latency=True,
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(accent=Colour("#8fc7b8", 115, "cyan"), kind="noise reduction")
