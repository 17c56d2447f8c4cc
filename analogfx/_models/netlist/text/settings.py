"""`.temp`, `.options`, `.ic` and `.nodeset`."""

import re

from ..expression import Number
from ..parts import GROUND, Part, Place
from .cards import Card
from .run import Run, blamed_on
from .scope import Scope
from .words import shortened, words

ABSOLUTE_ZERO_C = -273.15
# The rest tune a simulator's own numerical methods and printing.
_OPTIONS = ("temp", "tnom", "gmin", "scale", "defl", "defw", "defad", "defas")
_SHUNTS = ("rshunt", "gshunt", "cshunt")


def read_options(card: Card, scope: Scope) -> None:
    run, found = scope.run, words(card.rest, card.place)
    if card.keyword == ".temp":
        found = [word for word in found if word != "="]
        if not found:
            raise card.place.error(".temp needs a temperature.")
        if found[1:]:
            run.warn(card.place, "only the first temperature is played.")
        found = ["temp", "=", found[0]]
    for name, sign, text in zip(map(str.lower, found), found[1:], found[2:], strict=False):
        if sign == "=" and name in (*_OPTIONS, *_SHUNTS):
            with blamed_on(card.place, name):
                value = run.fixed(scope.value(text), card.place, name)
            if not (
                ABSOLUTE_ZERO_C < value < 1000 if name in ("temp", "tnom") else 0 <= value < 1e30
            ):
                raise card.place.error(f"{name} cannot be {value:g}.")
            run.options[name] = value


def shunts(run: Run, nodes: tuple[str, ...]) -> list[Part]:
    """The parts that options put from every node to ground."""
    parts = []
    for option in _SHUNTS:
        if value := run.options.get(option):
            kind, value = ("R", 1 / value) if option == "gshunt" else (option[0].upper(), value)
            place = Place(run.deck.top.place.file)
            parts += [
                Part(kind, f"{option}#{node}", (node, GROUND), Number(value), place=place)
                for node in nodes
            ]
    return parts


def node_volts(card: Card, scope: Scope) -> dict[str, float]:
    """What an .ic or .nodeset card sets."""
    found = words(re.sub(r"(?i)\b([vi])\s+\(", r"\1(", card.rest), card.place)
    found = [word for word in found if word != "="]
    volts = {}
    for target, text in zip(found[::2], [*found[1::2], ""], strict=False):
        if node := re.fullmatch(r"[vV]\(\s*([^\s,]+)\s*\)", target):
            with blamed_on(card.place, target):
                volts[scope.node(node[1])] = scope.run.fixed(scope.value(text), card.place, target)
        elif target[:2].lower() == "i(" or target.lower() == "all":
            scope.run.warn(card.place, f"{shortened(target)} is ignored.")
        else:
            raise card.place.error(f"cannot read {shortened(target)}. Write V(node)=value.")
    return volts
