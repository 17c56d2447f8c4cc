from dataclasses import dataclass

from .base import Effect
from .controls import knob, number
from .faceplate import Colour, Faceplate, Reduction


@dataclass(frozen=True, kw_only=True)
class Deesser(Effect):
    """Turns the treble down during harsh esses, alike at any input level."""

    _name = "deesser"
    _reduces_gain = True

    amount: float = knob(5, help="How far the treble dips in an ess: 10 dB at 5, 20 dB at 10.")
    freq_hz: float = number(
        4000,
        2000,
        12000,
        unit="Hz",
        log=True,
        help='Where the esses begin. Lower it to catch "sh" too; raise it if the voice lisps.',
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#8fd6c8", 116, "cyan"),
            kind="sibilance control",
            picture=Reduction(history=False),
        )
