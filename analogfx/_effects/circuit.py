import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from .._models.netlist.schematic import USUAL_LOAD_OHMS, Schematic, Setup
from .base import Oversampled
from .controls import Control, PartValue, part_value, toggle
from .faceplate import Colour, Faceplate, Panel
from .fixtures import File, from_file, table, word
from .loaded import WithKnobs

if TYPE_CHECKING:
    from .._models.netlist import bench

CLASH_SUFFIX = "_knob"
"""Ends the name of a knob that is called as one of the effect's own controls is."""
MOST_DIALS = 8
WIRE = "A plain wire\nR1 in out 1m"

NETLIST = File(
    noun="a netlist",
    holds=Schematic,
    read=Schematic.read,
    to_bytes=Schematic.to_bytes,
    help="The path of a SPICE netlist.",
    manual="netlists.md",
    includes=lambda schematic: schematic.deck.files[1:],
    suffixes=(".cir", ".ckt", ".net", ".sp", ".spi", ".spice"),
    is_slow=True,
)


@dataclass(frozen=True, kw_only=True)
class Circuit(WithKnobs, Oversampled):
    """Any circuit, played from its SPICE netlist."""

    _name = "circuit"
    _auto_rate_hz = 176_400

    netlist: Schematic = from_file(NETLIST, blank=lambda: Schematic.parse(WIRE))
    """Takes a path, and reads it at once."""
    subcircuit: str = word("", help="The subcircuit to play, if not the whole netlist.")
    input_node: str = word("", help="The node that the audio drives, if that is not plain.")
    output_node: str = word("", help="The node that is heard, if that is not plain.")
    ranges: Mapping[str, str] | tuple[tuple[str, str], ...] = table(
        help="Knobs' ranges, as in `{bias: 0 to 2, r1: 1k to 1meg log}`.", example="bias: 0 to 2"
    )

    volts: float = part_value(
        1, (0.1, 10), (1e-6, 1000), unit="V", help="The voltage of a full-scale sample, in and out."
    )
    source_ohms: float = part_value(
        0,
        (0, 100e3),
        (0, math.inf),
        unit="ohms",
        help="The resistance behind the input.",
        changes_circuit=True,
    )
    load_ohms: float = part_value(
        USUAL_LOAD_OHMS,
        (100, 10e6),
        (0.001, math.inf),
        unit="ohms",
        help="The resistance across the output.",
        changes_circuit=True,
    )
    dc_filter: bool = toggle(True, help="Keep slow drifts of the output's level out.")

    def __post_init__(self) -> None:
        super().__post_init__()
        wired(self)  # so that a fault shows now, and not when it is played

    @property
    def warnings(self) -> tuple[str, ...]:
        """Whatever in the netlist was ignored, guessed or replaced, each with its file and line."""
        return self._warnings()

    def _loaded_controls(self) -> Mapping[str, Control]:
        circuit = self.netlist.circuit(_setup(self))
        return _knobs(circuit.knobs, circuit.fixed)

    def _as_written(self, name: str) -> str:
        written = name.removesuffix(CLASH_SUFFIX)
        if written == name or written not in _OWN:
            return name
        circuit = self.netlist.circuit(_setup(self))
        return written if any(k.name == written for k in (*circuit.knobs, *circuit.fixed)) else name

    def _warnings(self) -> tuple[str, ...]:
        circuit = wired(self)
        renamed = (
            f'{self.netlist.deck.top.place}: {self._name} has a "{knob.name}" of its own, '
            f"so that parameter's target is {self.id}.{knob.name}{CLASH_SUFFIX}."
            for knob in (*circuit.knobs, *circuit.fixed)
            if knob.name in _OWN
        )
        return (*circuit.netlist.warnings, *renamed)

    def _faceplate(self) -> Faceplate:
        knobs = self._loaded_controls()
        settings = ("source_ohms", "load_ohms", "dc_filter", *(["volts"] if knobs else []))
        return Faceplate(
            accent=Colour("#8fd6a8", 115, "green"),
            plate=Colour("#16301f", 235),
            title=self.netlist.circuit(_setup(self)).title,
            panel=Panel.DIALS if len(knobs) <= MOST_DIALS else Panel.SLIDERS,
            hidden=tuple(name for name in settings if self._get(name) == _OWN[name].default),
            labels={"source_ohms": "source", "load_ohms": "load"},
        )

    def _engine_data(self, sample_rate_hz: float) -> bytes:
        from .._models.netlist.reduction import engine_data

        return engine_data(wired(self), sample_rate_hz * self._oversampling(sample_rate_hz))


_OWN = Circuit._controls()


def wired(effect: Circuit) -> "bench.Circuit":
    """What the effect plays. The knobs that can move in play are still free in it."""
    controls = effect._loaded_controls()
    values = tuple(
        (effect._as_written(name), float(value))
        for name, value in sorted(effect.knobs.items())
        if not controls[name].is_playable
    )
    return effect.netlist.circuit(_setup(effect)._replace(values=values))


def as_set(effect: Circuit) -> "bench.Circuit":
    """As `wired`, but each knob's default is where the effect has it."""
    circuit = wired(effect)
    values = {effect._as_written(name): float(value) for name, value in effect.knobs.items()}

    def turned(knobs: tuple["bench.Parameter", ...]) -> tuple["bench.Parameter", ...]:
        return tuple(replace(knob, default=values.get(knob.name, knob.default)) for knob in knobs)

    return replace(circuit, knobs=turned(circuit.knobs), fixed=turned(circuit.fixed))


def _setup(effect: Circuit) -> Setup:
    nodes = effect.input_node, effect.output_node
    ranges = tuple(dict(effect.ranges).items())
    return Setup(effect.subcircuit, *nodes, effect.source_ohms, effect.load_ohms, ranges)


@lru_cache(maxsize=64)
def _knobs(
    moving: tuple["bench.Parameter", ...], fixed: tuple["bench.Parameter", ...]
) -> dict[str, Control]:
    return {
        knob.name + CLASH_SUFFIX * (knob.name in _OWN): PartValue(
            default=knob.default,
            low=knob.low,
            high=knob.high,
            least=knob.low if knob.least is None else knob.least,
            most=knob.high if knob.most is None else knob.most,
            logarithmic=knob.logarithmic,
            unit=knob.unit,
            help=knob.help,
            changes_circuit=knob in fixed,
        )
        for knob in (*moving, *fixed)
    }
