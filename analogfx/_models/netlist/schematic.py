"""A netlist as an effect holds it: whole, so that it needs its files no more.

The reader is imported late, since every command loads this module.
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .bench import Circuit
    from .text import Deck, Subcircuit

KEPT_CIRCUITS = 8
USUAL_LOAD_OHMS = 1e6


class Setup(NamedTuple):
    """How a netlist is to be played. What is left empty is found."""

    subcircuit: str = ""
    input_node: str = ""
    output_node: str = ""
    source_ohms: float = 0.0
    load_ohms: float = USUAL_LOAD_OHMS
    ranges: tuple[tuple[str, str], ...] = ()
    """Knobs' names, each with a range in words."""
    values: tuple[tuple[str, float], ...] = ()
    """For the parameters that cannot move in play."""


class Schematic:
    """Equal to another that says the same, wherever its files and lines are."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self._wording = repr((deck.title, sorted(deck.global_nodes), _wording(deck.top)))
        self._circuits: dict[Setup, Circuit] = {}

    @classmethod
    def read(cls, path: Path) -> Schematic:
        from .text import read_deck

        return cls(read_deck(path))

    @classmethod
    def parse(cls, text: str) -> Schematic:
        from .text import parse_deck

        return cls(parse_deck(text))

    def to_bytes(self) -> bytes:
        from .text.writer import deck_text

        return deck_text(self.deck).encode()

    def circuit(self, setup: Setup) -> Circuit:
        """Raises NetlistError. The answer is kept, since each turn of a knob asks again."""
        if (circuit := self._circuits.get(setup)) is None:
            from .bench import wire
            from .reduction import reduced

            circuit = wire(self.deck, setup)
            reduced(circuit)  # one that has no solution is refused now, and not when it is played
            self._circuits = dict([*self._circuits.items(), (setup, circuit)][-KEPT_CIRCUITS:])
        return circuit

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schematic) and self._wording == other._wording

    def __hash__(self) -> int:
        return hash(self._wording)

    def __reduce__(self) -> tuple[object, ...]:
        # A path means nothing elsewhere, and Windows cannot even unpickle one of Linux's.
        return Schematic, (replace(self.deck, files=()),)


def _wording(block: Subcircuit) -> object:
    """With the comments, which may state a knob's range."""
    models = [card for same in block.models.values() for card in same]
    return (
        block.pins,
        [(each.name, each.text, each.comment) for each in block.parameters.values()],
        [
            (card.text, card.comments, [(test.text, met) for test, met in card.conditions])
            for card in (*block.cards, *block.directives, *models)
        ],
        [comment.text for comment in block.comments],
        {name: _wording(inner) for name, inner in block.subcircuits.items()},
    )
