"""What to play of a deck: its top level, or one subcircuit."""

import re
from dataclasses import dataclass

from ...._errors import suggest
from ..parts import GROUND
from ..text import Deck, Instance, Subcircuit, limits
from .ends import INPUT_NAMES, MOST_LISTED, OUTPUT_NAMES, named

_GROUND_PIN = re.compile(r"/?([ad]?gnd|ground|com|common|0)")
_SUPPLY_PIN = re.compile(r"/?(v(cc|dd|ee|ss|p|n|pos|neg|bat|supply)|[vb][-+]|[-+]?\d+v\d*)")


@dataclass(frozen=True)
class Stage:
    block: Subcircuit
    """Its parts are the circuit's, and its pins are plain nodes."""
    instance: Instance | None = None
    """In a test bench, the X card of the thing under test."""

    @property
    def subject(self) -> Subcircuit:
        """The subcircuit under test, or else the block."""
        return (self.instance and self.block.find(self.instance.subcircuit)) or self.block

    @property
    def ground_pins(self) -> list[str]:
        return [pin for pin in self.block.pins if _GROUND_PIN.fullmatch(pin)]

    @property
    def supply_pins(self) -> list[str]:
        return [pin for pin in self.block.pins if _SUPPLY_PIN.fullmatch(pin)]

    def ends_by_pins(self) -> tuple[list[str], list[str]]:
        """The nodes that the subject's pins suggest for the input, and for the output."""
        pins = self.subject.pins
        nodes = dict(zip(pins, self.instance.nodes if self.instance else pins, strict=False))
        signals = [p for p in pins if not (_GROUND_PIN.fullmatch(p) or _SUPPLY_PIN.fullmatch(p))]
        inputs, outputs = named(INPUT_NAMES, signals), named(OUTPUT_NAMES, signals)
        if len(signals) == 2:
            inputs = inputs or [pin for pin in signals if pin not in outputs][:1]
            outputs = outputs or [pin for pin in signals if pin not in inputs]
        return [nodes[pin] for pin in inputs if pin in nodes], [
            nodes[pin] for pin in outputs if pin in nodes
        ]


def stage_of(deck: Deck, subcircuit: str) -> Stage:
    top = deck.top
    if subcircuit:
        return _chosen(top, subcircuit.strip().lower())
    if not top.cards:
        return _with_subject(_lone_subcircuit(top))
    calls = top.instances if len(top.cards) == 1 else []
    if calls and not (calls[0].nodes or calls[0].arguments):
        return _with_subject(top.find(calls[0].subcircuit) or top)  # KiCad's wrapper
    return _with_subject(top)


def _with_subject(block: Subcircuit) -> Stage:
    if block.pins or len(block.cards) > limits.PARTS:  # `flatten` refuses so many, and quickly
        return Stage(block)
    calls = [each for each in block.instances if block.find(each.subcircuit)]
    return Stage(block, calls[0] if len(calls) == 1 else None)


def _chosen(top: Subcircuit, name: str) -> Stage:
    """It plays alone, unless the test bench gives it more than an input and a load."""
    if (block := top.find(name)) is None:
        advice = suggest(name, list(top.subcircuits)[:MOST_LISTED])
        raise top.place.error(f'There is no subcircuit "{name}". {advice}')
    calls = [each for each in top.instances if each.subcircuit == name]
    if len(calls) == 1:
        bench = Stage(top, calls[0])
        inputs, outputs = bench.ends_by_pins()
        others = set(calls[0].nodes) - {*inputs, *outputs, GROUND, "gnd"}
        supplies = (card.text.lower().split()[1:3] for card in top.cards if card.keyword[0] == "v")
        if inputs and outputs and any(others.intersection(nodes) for nodes in supplies):
            return bench
    return _with_subject(block)


def _lone_subcircuit(top: Subcircuit) -> Subcircuit:
    """The one that no other uses, and for choice in the netlist's own file."""
    blocks = list(top.subcircuits.values())
    own = [block for block in blocks if block.place.file == top.place.file] or blocks
    used = {name for block in own for name in _calls(block)}
    roots = [block for block in own if block.name not in used] or own
    if not roots:
        raise top.place.error("The netlist has no parts. Line 1 is its title, and does not count.")
    if len(roots) > 1:
        names = ", ".join(block.name for block in roots[:MOST_LISTED])
        raise top.place.error(
            f"Which is to be played? Give it as subcircuit. Choose from: {names}."
        )
    return roots[0]


def _calls(block: Subcircuit) -> list[str]:
    inner = [name for each in block.subcircuits.values() for name in _calls(each)]
    return [each.subcircuit for each in block.instances] + inner
