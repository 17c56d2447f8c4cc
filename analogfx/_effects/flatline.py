from dataclasses import dataclass

from .base import LEVEL_RANGE_DB, Oversampled
from .controls import knob, number
from .faceplate import Colour, Faceplate, Panel, Reduction


@dataclass(frozen=True, kw_only=True)
class Flatline(Oversampled):
    """Hollis Flatline: an optical guitar compressor."""

    _name = "flatline"
    _reduces_gain = True
    _auto_rate_hz = 88_200

    sustain: float = knob(5, help="More gain before compression, so notes ring longer.")
    attack_uf: float = number(
        220, 10, 1000, unit="uF", log=True, help="The LED's capacitor; larger is slower."
    )
    output_db: float = number(
        -10,
        -LEVEL_RANGE_DB,
        LEVEL_RANGE_DB,
        unit="dB",
        help="The volume pot. At -10 the op-amp's 3 V swing is just under full scale.",
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#9fdca0", 151, "green"),
            plate=Colour("#22332a", 235),
            model="Hollis Flatline",
            kind="optical guitar compressor",
            panel=Panel.DIALS,
            picture=Reduction(),
        )
