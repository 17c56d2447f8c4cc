import math
from dataclasses import dataclass, replace

from .base import Effect
from .controls import knob, number, toggle
from .faceplate import Colour, Faceplate, Panel
from .gain import Gain

SHORTEST_MS = 1


@dataclass(frozen=True, kw_only=True)
class Delay(Effect):
    """A stereo echo, whose time glides as tape does."""

    _name = "delay"
    _tempo_control = "time_ms"

    time_ms: float = number(
        350,
        SHORTEST_MS,
        2500,
        unit="ms",
        log=True,
        help="The time between echoes. Moving it bends their pitch, by up to an octave.",
    )
    feedback: float = number(
        0.35, 0, 1, help="Each echo's level over the last one's. Above full scale it saturates."
    )
    tone: float = knob(
        10, help="A lowpass that darkens each echo further: 500 Hz at 0, 2 kHz at 5, open at 10."
    )
    ping_pong: bool = toggle(
        False, help="The echoes of both channels together alternate, from left to right."
    )
    mix: float = number(0.3, 0, 1, help="The echoes' share of the output; the rest is dry.")

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#d7a8f0", 183, "magenta"),
            plate=Colour("#2d2436", 235),
            kind="stereo tape-style echo",
            panel=Panel.DIALS,
            pinned=("mix",),
        )

    def _without_echoes(self) -> Effect:
        dry = 1 - self.mix
        if dry < 0.001:  # with next to no dry sound, the first echo is the first sound
            return replace(self, time_ms=SHORTEST_MS, feedback=0, ping_pong=False, mix=1)
        return Gain(id=self.id, gain_db=20 * math.log10(dry))
