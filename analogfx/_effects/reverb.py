import math
from dataclasses import dataclass

from .base import Effect
from .controls import knob, number
from .faceplate import Colour, Faceplate, Panel
from .gain import Gain


@dataclass(frozen=True, kw_only=True)
class Reverb(Effect):
    """A stereo reverb, from a small room to a vast hall."""

    _name = "reverb"

    decay_s: float = number(
        1.8, 0.2, 20, unit="s", log=True, help="The time that the midrange takes to fall by 60 dB."
    )
    pre_delay_ms: float = number(
        20, 0, 250, unit="ms", help="The gap between the dry sound and its reverb."
    )
    damping: float = knob(
        4, help="Darkens it. The decay about halves by 11 kHz at 4, and by 2.5 kHz at 10."
    )
    mix: float = number(0.25, 0, 1, help="The reverb's share of the output; the rest is dry.")

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#9db8f5", 111, "cyan"),
            plate=Colour("#212840", 235),
            kind="stereo room and hall",
            panel=Panel.DIALS,
            pinned=("mix",),
        )

    def _without_echoes(self) -> Effect | None:
        dry = 1 - self.mix
        if dry < 0.001:  # there is nothing else to hear
            return None
        return Gain(id=self.id, gain_db=20 * math.log10(dry))
