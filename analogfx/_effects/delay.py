from dataclasses import dataclass

from .base import Effect
from .controls import knob, number, toggle
from .faceplate import Colour, Faceplate, Panel


@dataclass(frozen=True, kw_only=True)
class Delay(Effect):
    """A stereo echo, whose time glides as tape does."""

    _name = "delay"

    time_ms: float = number(
        350,
        1,
        2500,
        unit="ms",
        log=True,
        help="The time between echoes. Moving it bends their pitch, by up to an octave.",
    )
    feedback: float = number(
        0.35, 0, 1, help="Each echo's level over the last one's. Above full scale it saturates."
    )
    tone: float = knob(
        10, help="Darkens each echo more than the last: from 500 Hz at 0, 2 kHz at 5, not at 10."
    )
    ping_pong: bool = toggle(
        False, help="The echoes of both channels together alternate, from left to right."
    )
    mix: float = number(0.3, 0, 1, help="The echoes' share of the output; the rest is dry.")

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#d7a8f0", 183, "magenta"),
            plate=Colour("#2d2436", 235),
            model="Delay",
            kind="stereo echo",
            panel=Panel.DIALS,
            pinned=("mix",),
        )
