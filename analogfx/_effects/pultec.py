from dataclasses import dataclass
from typing import Literal

from .base import Oversampled
from .controls import knob, number, switch
from .faceplate import Colour, Faceplate, Panel, Response


@dataclass(frozen=True, kw_only=True)
class Pultec(Oversampled):
    """Pultec EQP-1A: a passive programme equaliser."""

    _name = "pultec"
    _auto_rate_hz = 192_000  # at 176.4 kHz, warping would move the treble by over 0.3 dB

    low_freq_hz: Literal[20, 30, 60, 100] = switch(
        60, (20, 30, 60, 100), unit="Hz", help="Where the low boost and the low cut work."
    )
    low_boost: float = knob(0, help="A low shelf, up.")
    low_cut: float = knob(0, help="A low shelf, down. With the boost, it dips the low mids.")
    high_freq_hz: Literal[3000, 4000, 5000, 8000, 10000, 12000, 16000] = switch(
        8000,
        (3000, 4000, 5000, 8000, 10000, 12000, 16000),
        unit="Hz",
        help="The centre of the high boost.",
    )
    high_boost: float = knob(0, help="A bell, up.")
    bandwidth: float = knob(5, help="The bell's width: 0 is sharp, 10 is broad.")
    high_cut_freq_hz: Literal[5000, 10000, 20000] = switch(
        10000, (5000, 10000, 20000), unit="Hz", help="Where the high cut works."
    )
    high_cut: float = knob(0, help="A high shelf, down.")
    amplifier: Literal["ideal", "tube"] = switch(
        "ideal", ("ideal", "tube"), help="The make-up stage."
    )
    drive_db: float = number(
        0, -12, 24, unit="dB", help="Pushes the tube amplifier harder, at the same gain."
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#8fd0f0", 117, "cyan"),
            plate=Colour("#1f3646", 17),
            model="Pultec EQP-1A",
            kind="passive programme equaliser",
            panel=Panel.DIALS,
            picture=Response(settings={"amplifier": "ideal", "oversample": "auto"}),
            hidden=() if self.amplifier == "tube" else ("amplifier", "drive_db"),
            dial_labels={
                "high_freq_hz": "hi freq",
                "high_boost": "hi boost",
                "high_cut_freq_hz": "cut freq",
                "high_cut": "hi cut",
            },
        )
