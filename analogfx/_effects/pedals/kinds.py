"""The seven pedals' knobs and faceplates."""

from dataclasses import dataclass

from ..faceplate import Colour, Faceplate, Panel
from .pedal import Pedal, pot, trim


@dataclass(frozen=True, kw_only=True)
class TrebleBooster(Pedal):
    """A treble booster with one germanium transistor, after the Rangemaster."""

    _name = "treble_booster"
    _auto_rate_hz = 88_200

    boost: float = pot(9, help="How much of the transistor's output is passed on.")
    output_db: float = trim(-17)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#c9d6df", 152, "cyan"),
            plate=Colour("#2b3138", 236),
            kind="one germanium transistor",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class GermaniumFuzz(Pedal):
    """A fuzz with two germanium transistors, after the Fuzz Face."""

    _name = "germanium_fuzz"
    _auto_rate_hz = 352_800

    fuzz: float = pot(9, help="Gain. Most of it comes in the last tenth of the turn.")
    volume: float = pot(8, help="Output level.")
    output_db: float = trim(-2)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#f28b82", 210, "red"),
            plate=Colour("#3d1f1f", 52),
            kind="two PNP transistors",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class SustainFuzz(Pedal):
    """A fuzz with four transistors and two clipping stages, after the Big Muff."""

    _name = "sustain_fuzz"
    _auto_rate_hz = 176_400

    sustain: float = pot(7, help="Gain before the clipping stages.")
    tone: float = pot(5, help="From bass to treble, with the middle scooped between.")
    volume: float = pot(5, help="Output level.")
    output_db: float = trim(-9)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#b9a7f5", 147, "magenta"),
            plate=Colour("#29243f", 17),
            kind="four transistors, two clipping stages",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class Overdrive(Pedal):
    """An overdrive with diodes in an op-amp's feedback loop, after the TS-9."""

    _name = "overdrive"
    _auto_rate_hz = 176_400

    drive: float = pot(5, help="Gain of the clipping stage.")
    tone: float = pot(5, help="From dark to bright.")
    level: float = pot(5, help="Output level.")
    output_db: float = trim(-3)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#7fe06a", 113, "green"),
            plate=Colour("#1b371d", 235),
            kind="op-amp, soft clipping",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class Distortion(Pedal):
    """A distortion with a slow op-amp and diodes to ground, after the Rat."""

    _name = "distortion"
    _auto_rate_hz = 352_800

    distortion: float = pot(5, help="Gain of the op-amp.")
    filter: float = pot(3, help="Cuts more treble as it is turned up.")
    volume: float = pot(7, help="Output level.")
    output_db: float = trim(-6)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#f2f2f2", 255, "white"),
            plate=Colour("#17171a", 233),
            kind="op-amp, hard clipping",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class Wah(Pedal):
    """An inductor wah, after the GCB-95."""

    _name = "wah"
    _auto_rate_hz = 88_200

    pedal: float = pot(4, help="From heel to toe: the peak rises. Map an expression pedal to it.")
    output_db: float = trim(-7)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#6fd3e0", 80, "cyan"),
            plate=Colour("#173238", 236),
            kind="swept inductor filter",
            panel=Panel.DIALS,
        )


@dataclass(frozen=True, kw_only=True)
class TubePreamp(Pedal):
    """Two 12AX7 stages and a tone stack. It has no power stage and no speaker."""

    _name = "tube_preamp"
    _auto_rate_hz = 176_400

    gain: float = pot(7, help="How hard the first stage drives the second.")
    treble: float = pot(5, help="The tone stack's treble.")
    middle: float = pot(5, help="The tone stack's middle.")
    bass: float = pot(5, help="The tone stack's bass.")
    master: float = pot(8, help="Output level.")
    output_db: float = trim(5)

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#f5b041", 214, "yellow"),
            plate=Colour("#3a2a14", 236),
            kind="two 12AX7 stages and a tone stack",
            panel=Panel.DIALS,
        )
