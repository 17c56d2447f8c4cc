"""A netlist as it is written: cards sorted into subcircuits, with nothing yet evaluated.

A card is only looked into when it is used, so a library may hold parts that we cannot play.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..parts import Place
from .cards import Card, Comment
from .words import Pair, shortened, words_and_pairs

_PARAMS = re.compile(r"(?<!\S)params?\s*:", re.IGNORECASE)
_STEP = re.compile(r"(\w+\s+)?param\s+(?P<name>\w+)[\s=]+(?P<list>list\s)?(?P<values>.*)")


@dataclass(frozen=True)
class Parameter:
    name: str
    text: str  # its value, as written
    place: Place
    comment: str = ""  # at the end of its line
    on_header: bool = False  # of a .subckt, and not on a .param card


@dataclass(frozen=True)
class Instance:
    """An X card."""

    name: str
    nodes: tuple[str, ...]
    subcircuit: str
    arguments: dict[str, Parameter]
    place: Place

    @classmethod
    def on(cls, card: Card) -> Instance:
        found, pairs = heading(card)
        if len(found) < 2:
            raise card.place.error(f"{shortened(card.keyword)} names no subcircuit.")
        arguments: dict[str, Parameter] = {}
        for each in parameters_on(card, pairs):
            if arguments.setdefault(each.name, each) is not each:
                raise card.place.error(f"{found[0][:60]} sets {shortened(each.name)} twice.")
        return cls(found[0], tuple(found[1:-1]), found[-1], arguments, card.place)


@dataclass(eq=False)
class Subcircuit:
    """A `.subckt`, or the top level, which has no name."""

    name: str
    place: Place
    pins: tuple[str, ...] = ()
    parent: Subcircuit | None = field(default=None, repr=False)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    cards: list[Card] = field(default_factory=list)  # parts and instances
    directives: list[Card] = field(default_factory=list)  # .func, .ic, .temp and the like
    models: dict[str, list[Card]] = field(default_factory=dict)
    subcircuits: dict[str, Subcircuit] = field(default_factory=dict)
    comments: list[Comment] = field(default_factory=list)  # those with a line to themselves
    rival: Place | None = None  # where another of this name is defined differently
    is_stand_in: bool = False

    @property
    def instances(self) -> list[Instance]:
        return [Instance.on(card) for card in self.cards if card.text[0] in "xX"]

    def find(self, name: str) -> Subcircuit | None:
        """The subcircuit that this name means here."""
        return self.subcircuits.get(name) or (self.parent.find(name) if self.parent else None)


@dataclass(frozen=True)
class Deck:
    title: str
    top: Subcircuit
    global_nodes: frozenset[str]
    from_ltspice: bool
    absent_libraries: tuple[str, ...]  # LTspice's own, which a netlist names even if it needs none
    warnings: tuple[str, ...]
    files: tuple[Path, ...]
    items: tuple[Card | Comment, ...] = field(default=(), repr=False)  # in order, with includes


def heading(card: Card) -> tuple[list[str], list[Pair]]:
    """The words of a .subckt or X card in lower case, and its parameters."""
    text = _PARAMS.sub(lambda found: " " * len(found[0]), card.text)
    found, pairs = words_and_pairs(text, card.place)
    if len(found) > 1 and found[-1][0] == "(" and "=" in found[-1]:
        start = text.rindex(found.pop())
        inner = text[start + 1 :].rstrip(" ,").removesuffix(")")
        found, pairs = words_and_pairs(f"{text[:start]} {inner}", card.place)
    names = [name for word in found for name in names_in(word)]
    return names, pairs


def names_in(word: str) -> list[str]:
    """The name that a word spells, or those of a list such as `(a, b)`."""
    if word[0] == "(" and word[-1] == ")":
        return word[1:-1].lower().replace(",", " ").split()
    return [word.strip('"').lower() or word]


def parameters_on(card: Card, pairs: list[Pair], on_header: bool = False) -> list[Parameter]:
    for pair in pairs:
        if not pair.name.isidentifier():
            raise card.place.error(f"{shortened(pair.name)} cannot be a parameter's name.")
    return [
        Parameter(name, text, card.place, card.comment_at(offset), on_header)
        for name, text, offset in pairs
    ]


def declared_on(card: Card) -> list[Parameter]:
    """The parameters on a .param card."""
    found, pairs = words_and_pairs(card.text, card.place)
    if not found:
        raise card.place.error("a name is missing. Write .param name=value.")
    if len(found) % 2 == 0:
        raise card.place.error(f"{shortened(found[-1])} has no value. Write .param name=value.")
    # LTspice lets the equals sign be left out.
    bare = zip(found[1::2], found[2::2], strict=True)
    return parameters_on(card, [*(Pair(name.lower(), text, 0) for name, text in bare), *pairs])


def stepped_on(card: Card) -> list[Parameter]:
    """The parameter that a .step card sweeps, at its start. LTspice needs no .param for it."""
    found = _STEP.match(card.rest.lower().replace(",", " "))
    if not found or not (texts := found["values"].split()):
        return []
    last = texts[-1] if found["list"] else texts[:2][-1]
    return [Parameter(found["name"], texts[0], card.place, f"{texts[0]} to {last}")]
