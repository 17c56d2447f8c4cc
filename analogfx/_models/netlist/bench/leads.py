"""Plugging in: the audio source with its resistance, and the load."""

from collections.abc import Iterator
from dataclasses import replace

from ..expression import ZERO, Expression, Number, substitute
from ..parts import GROUND, Netlist, Part, Place
from ..schematic import USUAL_LOAD_OHMS
from .circuit import SOURCE
from .topology import label, sensed_currents

_LOAD_NAMES = ("rl", "rload", "r_load")


def with_source(netlist: Netlist, old: Part | None, node: str, ohms: float, at: Place) -> Netlist:
    """The audio drives `node` in place of `old`, if there is one, and keeps its DC level.

    Any other source with a waveform plays it, as an oscillator in a tremolo must.
    """
    others = [part for part in netlist.parts if part is not old]
    warnings = [
        part.place.says(f"{label(part)} is not the input, so it plays its own waveform.")
        for part in others
        if part.waveform is not None
    ]
    is_sensed = old is not None and old.name in sensed_currents(others)
    source = _source(
        old or Part("V", SOURCE, (node, GROUND), ZERO, place=at), node, ohms, is_sensed
    )
    parts = (*source, *(part.running() for part in others))
    return replace(netlist, parts=parts, warnings=(*netlist.warnings, *warnings))


def with_load(netlist: Netlist, node: str, ohms: float, at: Place) -> Netlist:
    """A bench that has a load of its own needs no usual one, and then sounds as it simulates."""
    own = (part for part in netlist.parts if part.name in _LOAD_NAMES)
    if ohms == USUAL_LOAD_OHMS and any({*part.nodes} == {node, GROUND} for part in own):
        return netlist
    load = Part("R", "r.load", (node, GROUND), Number(ohms), place=at)
    return replace(netlist, parts=(*netlist.parts, load))


def _source(old: Part, node: str, ohms: float, is_sensed: bool) -> Iterator[Part]:
    """In series: a meter with the old name, if its current is used; the resistance; the audio."""
    is_reversed = old.nodes[0] != node
    other, bias = (old.nodes[0], -_bias(old)) if is_reversed else (old.nodes[1], _bias(old))
    if is_sensed:
        ends = (node, node := "audio#meter")
        yield Part("V", old.name, ends[::-1] if is_reversed else ends, ZERO, place=old.place)
    if ohms:
        yield Part("R", "r.source", (node, node := "audio#source"), Number(ohms), place=old.place)
    yield Part("V", SOURCE, (node, other), bias, place=old.place)


def _bias(source: Part) -> Expression:
    if source.kind in ("I", "BI") or source.value is None:
        return ZERO
    return substitute(source.value, {"time": 0})
