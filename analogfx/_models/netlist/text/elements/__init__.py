"""From a part's card to the parts that it stands for."""

import re

from ...parts import Part
from ..cards import Card
from ..run import blamed_on
from ..scope import Scope
from ..words import shortened
from .controlled import behavioural, controlled
from .line import Line
from .modelled import modelled
from .passive import coupling, passive, potentiometer
from .sources import source

_READERS = {
    **dict.fromkeys("RCL", passive),
    **dict.fromkeys("VI", source),
    **dict.fromkeys("EFGH", controlled),
    **dict.fromkeys("DQJMSW", modelled),
    "K": coupling,
    "B": behavioural,
    "A": potentiometer,
}
_UNPLAYED = {
    **dict.fromkeys("TOPY", "a transmission line"),
    "U": "a digital part or a distributed line",
    "N": "a compiled device",
    "Z": "a MESFET or an IGBT",
}
_KICAD_SYMBOL = re.compile(r"(\S+) __\1")


def parts_on(card: Card, scope: Scope) -> list[Part]:
    letter = card.text[0].upper()
    if bare := _KICAD_SYMBOL.fullmatch(card.text):
        if not re.fullmatch(r"(J|TP|H|MH)\d+", bare[1]):
            raise card.place.error(
                f"{shortened(bare[1])} has no simulation model in KiCad. "
                "Give it one, or exclude it from simulation."
            )
        scope.run.warn(card.place, f"{bare[1]} is taken to be a connector, and is left out.")
        return []
    if letter not in _READERS:
        name = shortened(card.text.split()[0])
        if letter in _UNPLAYED:
            raise card.place.error(
                f"{name} starts with {letter}, so it is {_UNPLAYED[letter]}, which cannot be "
                "played. A subcircuit's instance starts with X, and a comment with *."
            )
        raise card.place.error(f"{name} is no kind of part. A comment starts with *.")
    line = Line(card, scope)
    with blamed_on(card.place, line.label):
        return list(_READERS[letter](line))
