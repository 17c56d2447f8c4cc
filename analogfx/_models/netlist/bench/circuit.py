"""A checked circuit, wired up for audio: what the solver reduces, and what ngspice is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..parts import Netlist, Part

SOURCE = "v.audio"
"""The name of the V part that carries the audio. No card can have it."""


@dataclass(frozen=True)
class Parameter:
    """A parameter that is left free in the parts' expressions, as a knob."""

    name: str
    default: float
    low: float
    high: float
    logarithmic: bool = False
    unit: str = ""
    least: float | None = None
    """Where the range is only a guess: how far past it a value may be given. So is `most`."""
    most: float | None = None
    help: str = ""


@dataclass(frozen=True)
class Circuit:
    """Every node has a path to the rest, and no sources form a loop.

    Its netlist holds the audio source, that source's resistance and the load as ordinary parts.
    No part has a waveform: any but the input's has become a B source of `time`.
    """

    netlist: Netlist
    input_node: str
    output_node: str
    """The output is its voltage to ground."""
    knobs: tuple[Parameter, ...] = ()
    """In the order that the engine numbers them."""
    fixed: tuple[Parameter, ...] = ()
    """Those that cannot move in play, such as a model's. Their values are in the parts."""
    title: str = field(default="", compare=False)

    @property
    def source(self) -> Part:
        """The audio, in volts, is added to its value, which is the input's DC bias."""
        return next(part for part in self.netlist.parts if part.name == SOURCE)

    @property
    def defaults(self) -> Mapping[str, float]:
        return {knob.name: knob.default for knob in self.knobs}
