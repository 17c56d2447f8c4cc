"""Sorts the cards of a netlist, and of the files that it includes, into a deck."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..parts import Place
from . import limits
from .cards import Card, Comment, cards
from .deck import Deck, Parameter, Subcircuit, declared_on, heading, parameters_on
from .includes import Includes
from .keywords import DIRECTIVES, FUNCTION, IGNORED, KNOWN, SPELLINGS, unknown_card
from .words import shortened

_NAME = re.compile(r"[^\s(,]+")
_LTSPICE_MARK = re.compile(r"^\.backanno|\.asc\s*$", re.IGNORECASE)
_LOOKS_LIKE_A_PART = re.compile(
    r"[rclvi]\S*\s+\S+\s+\S+\s+(dc\s+)?([-+.]*\d\S*|\{.*\}|sine?\s*\(.*)|[dqjmxefghb]\d+(\s+\S+){3,}",
    re.IGNORECASE,
)


def read_deck(path: Path) -> Deck:
    """The netlist in a file. Raises `NetlistError`, as does all that reads one."""
    includes = Includes()
    return _deck(includes.files.read(path, Place(str(path))), path, includes)


def parse_deck(text: str, name: str = "netlist") -> Deck:
    """The netlist in a string. Includes are looked for beside `name`."""
    includes = Includes()
    return _deck(includes.files.take(text, Place(name)), Path(name), includes)


def _deck(lines: list[str], path: Path, includes: Includes) -> Deck:
    reader = _Reader(Place(str(path)))
    title = lines[0].strip()
    keyword = Card(title, Place()).keyword
    if keyword in KNOWN:
        title = ""
    else:
        lines[0] = title if title.startswith("*") else ""
        if _LOOKS_LIKE_A_PART.fullmatch(title[:200].partition(";")[0].strip()):
            reader.warn(
                Place(str(path), 1),
                f"{shortened(title)} is taken as the title, since it is line 1. "
                "If it is a part, put a line above it.",
            )
    reader.sort(includes.expand(reader.until_end(cards(lines, str(path))), path))
    return Deck(
        title.lstrip("* "),
        reader.top,
        frozenset(reader.global_nodes),
        bool(includes.absent) or any(map(_LTSPICE_MARK.search, lines[:1] + lines[-20:])),
        tuple(includes.absent),
        tuple(reader.warnings),
        tuple(dict.fromkeys(includes.files.paths)),
    )


class _Reader:
    def __init__(self, place: Place) -> None:
        self.top = self._open = Subcircuit("", place)
        self.global_nodes: set[str] = set()
        self.warnings: list[str] = []
        self._depth = 0
        self._ifs: list[list[tuple[Card, bool]]] = []  # for each open .if, its branches so far
        self._parameter_characters = 0

    def warn(self, place: Place, text: str) -> None:
        self.warnings.append(place.says(text))

    def until_end(self, items: Iterable[Card | Comment]) -> Iterable[Card | Comment]:
        """Drops what follows `.end`, but for models and subcircuits, which ngspice finds there."""
        ended, warned, depth = False, False, 0
        for item in items:
            if isinstance(item, Comment):
                yield item
            elif not ended or depth > 0 or item.keyword in KNOWN:
                ended = ended or item.keyword == ".end"
                depth += {".subckt": 1, ".ends": -1}.get(item.keyword, 0)
                yield item
            elif not warned:
                self.warn(item.place, "parts that come after .end are left out.")
                warned = True

    def sort(self, items: Iterable[Card | Comment]) -> None:
        for item in items:
            if isinstance(item, Comment):
                self._open.comments.append(item)
            else:
                self._take(item)
        if self._ifs:
            raise self._ifs[-1][0][0].place.error("this .if has no .endif.")
        if self._depth:
            raise self._open.place.error(f"subcircuit {shortened(self._open.name)} has no .ends.")

    def _take(self, card: Card) -> None:
        keyword = SPELLINGS.get(card.keyword, card.keyword)
        if keyword in (".if", ".elseif", ".else", ".endif"):
            self._branch(keyword, card)
            return
        if self._ifs:
            if keyword in (".subckt", ".ends", ".global"):
                raise card.place.error(f"{keyword} cannot stand between .if and .endif.")
            card = replace(card, conditions=tuple(each for chain in self._ifs for each in chain))
        if keyword[0] != ".":
            self._open.cards.append(card)
        elif keyword == ".subckt":
            self._begin(card)
        elif keyword == ".ends":
            self._end(card)
        elif keyword == ".model":
            if not (name := _NAME.match(card.rest)):
                raise card.place.error(".model needs a name and a type.")
            self._open.models.setdefault(name[0].lower(), []).append(card)
        elif keyword == ".param" and FUNCTION.match(card.rest):
            self._open.directives.append(replace(card, text=f".func {card.rest}"))
        elif keyword == ".param" and not card.conditions:
            self._spend(card)
            self._define(declared_on(card))
        elif keyword == ".global":
            self.global_nodes.update(card.rest.lower().replace(",", " ").split())
        elif keyword in DIRECTIVES:
            self._open.directives.append(card)
        elif keyword not in IGNORED:
            # Inside a subcircuit, it matters only if that is used.
            if not self._depth:
                raise unknown_card(card)
            self._open.directives.append(card)

    def _spend(self, card: Card) -> None:
        self._parameter_characters += len(card.text)
        if self._parameter_characters > limits.HEADING_CHARACTERS:
            raise card.place.error(
                f"the .subckt and .param cards exceed {limits.HEADING_CHARACTERS:,} characters."
            )

    def _define(self, parameters: list[Parameter]) -> None:
        for parameter in parameters:
            if earlier := self._open.parameters.get(parameter.name):
                self.warn(
                    parameter.place,
                    f"{shortened(parameter.name)} replaces the one at {earlier.place}.",
                )
            self._open.parameters[parameter.name] = parameter

    def _begin(self, card: Card) -> None:
        self._spend(card)
        found, pairs = heading(card)
        if len(found) < 2:
            raise card.place.error(".subckt needs a name.")
        self._depth += 1
        if self._depth > limits.NESTING:
            raise card.place.error(f"subcircuits are nested more than {limits.NESTING} deep.")
        self._open = Subcircuit(found[1], card.place, _pins(found[2:]), self._open)
        self._define(parameters_on(card, pairs, on_header=True))

    def _end(self, card: Card) -> None:
        ended, parent = self._open, self._open.parent
        if parent is None:
            raise card.place.error("this .ends has no .subckt.")
        first = parent.subcircuits.setdefault(ended.name, ended)
        if first is not ended and _wording(first) != _wording(ended):
            first.rival = ended.place
        self._open = parent
        self._depth -= 1

    def _branch(self, keyword: str, card: Card) -> None:
        if keyword == ".if":
            self._ifs.append([(card, True)])
        elif not self._ifs:
            raise card.place.error(f"this {keyword} has no .if.")
        elif keyword == ".endif":
            self._ifs.pop()
        else:
            chain = self._ifs[-1]
            last, wanted = chain[-1]
            if not wanted:
                raise card.place.error(f"this {keyword} comes after an .else.")
            chain[-1] = (last, False)
            if keyword == ".elseif":
                chain.append((card, True))
            elif card.rest:
                raise card.place.error("nothing may follow .else. Write .elseif as one word.")
        if sum(map(len, self._ifs)) > limits.NESTING:
            raise card.place.error(f"more than {limits.NESTING} conditions are open at once.")


def _pins(names: list[str]) -> tuple[str, ...]:
    if "optional:" in names:  # PSpice's hidden supply pins, which only digital parts have
        names = names[: names.index("optional:")]
    return tuple(names)


def _wording(subcircuit: Subcircuit) -> object:
    """Equal for two copies of one subcircuit, such as a file that is included twice gives."""
    models = [card for same in subcircuit.models.values() for card in same]
    return (
        subcircuit.pins,
        [
            card.text.lower().split()
            for card in (*subcircuit.cards, *subcircuit.directives, *models)
        ],
        {name: parameter.text for name, parameter in subcircuit.parameters.items()},
        [_wording(inner) for inner in subcircuit.subcircuits.values()],
    )
