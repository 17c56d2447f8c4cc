"""A flat netlist: what is left once includes, subcircuits and fixed parameters are gone.

Names are in lower case. Whatever lies inside a subcircuit has its instance's name in front, as in
`x1.r3`. Two netlists that differ only in their comments and layout are equal.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..._errors import PresetError
from ..._text import printable
from .expression import Expression, Voltage, leaves

GROUND = "0"
_LONGEST_MESSAGE = 1000


class NetlistError(PresetError):
    """A netlist cannot be played. The message says where and why."""


@dataclass(frozen=True)
class Place:
    """Where a card starts. Line 0 stands for the whole file."""

    file: str = "netlist"
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file

    def says(self, text: str) -> str:
        return printable(f"{self}: {text[:_LONGEST_MESSAGE]}")

    def error(self, cause: str) -> NetlistError:
        return NetlistError(self.says(cause))


@dataclass(frozen=True)
class Model:
    """A `.model` card, with every parameter that has a numeric value, known to us or not."""

    name: str
    kind: str  # d, npn, pnp, njf, pjf, nmos, pmos, sw, vswitch, csw or iswitch
    parameters: Mapping[str, Expression] = field(default_factory=dict, hash=False)
    place: Place = field(default=Place(), compare=False)


@dataclass(frozen=True)
class Part:
    """One part. In its expressions only knobs are still free, and `time` in a B source.

    kind    nodes         value             also
    R C L   + -           ohms, F, H        parameters: ic (C and L)
    K                     coupling          refers_to: two inductors
    V I     + -           DC level          waveform; parameters: ac
    E G     + - c+ c-     gain
    F H     + -           gain              refers_to: the V source whose current it senses
    BV BI   + -           volts, amperes
    D       a k                             model; parameters: area, m, temp, dtemp
    Q       c b e [s]                       as D
    J       d g s                           as D
    M       d g s b                         model; parameters: l w ad as pd ps nrd nrs m temp dtemp
    S       + - c+ c-                       model; parameters: on
    W       + -                             as S, and refers_to as F

    `parameters` has only what the card gives. With no model, `m=` and `tc=` are in the value.
    """

    kind: str
    name: str
    nodes: tuple[str, ...]
    value: Expression | None = None
    parameters: Mapping[str, Expression] = field(default_factory=dict, hash=False)
    model: Model | None = None
    refers_to: tuple[str, ...] = ()
    waveform: Expression | None = None  # SIN, PULSE and the like, as a function of `time`
    refusal: str = ""  # why that waveform cannot be played, which is no matter on the input
    place: Place = field(default=Place(), compare=False)

    @property
    def nodes_read(self) -> list[str]:
        """Those whose voltages a B source's expression holds."""
        probes = leaves(self.value) if self.value and self.kind in ("BV", "BI") else ()
        return [n for each in probes if isinstance(each, Voltage) for n in (each.plus, each.minus)]

    def running(self) -> Part:
        """A source with a waveform as the B source that plays it. Any other part is itself."""
        if self.refusal:
            raise self.place.error(self.refusal)
        if self.waveform is None:
            return self
        return replace(
            self, kind=f"B{self.kind}", value=self.waveform, parameters={}, waveform=None
        )


@dataclass(frozen=True)
class Netlist:
    parts: tuple[Part, ...]
    temperature_c: float = 27.0
    nominal_c: float = 27.0  # `tnom`, for models that state none
    gmin_siemens: float = 1e-12
    initial_volts: Mapping[str, float] = field(default_factory=dict, hash=False)  # .ic
    guessed_volts: Mapping[str, float] = field(default_factory=dict, hash=False)  # .nodeset
    knobs: Mapping[str, float] = field(default_factory=dict, hash=False)  # their written values
    settled_knobs: frozenset[str] = frozenset()  # those that an .if, .ic or .temp has used
    warnings: tuple[str, ...] = field(default=(), compare=False)
    files: tuple[Path, ...] = field(default=(), compare=False)  # all that were read

    @property
    def nodes(self) -> tuple[str, ...]:
        """Every node but ground, in the order that they first appear, and then any only read."""
        named = [node for part in self.parts for node in part.nodes]
        named += [node for part in self.parts for node in part.nodes_read]
        return tuple(node for node in dict.fromkeys(named) if node != GROUND)
