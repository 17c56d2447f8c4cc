"""Short ways to read a netlist's text in a test."""

import pytest

from analogfx._models.netlist.expression import evaluate
from analogfx._models.netlist.parts import NetlistError
from analogfx._models.netlist.text import flatten, parse_deck, read_deck


def flat(cards, *arguments, **options):
    """Cards parted by line breaks or by " / ". The first is on line 2 of test.cir."""
    text = "Title\n" + cards.replace(" / ", "\n")
    return flatten(parse_deck(text, "test.cir"), *arguments, **options)


def flat_file(path):
    return flatten(read_deck(path))


def parts(netlist):
    return {part.name: part for part in netlist.parts}


def values(netlist, **knobs):
    return {part.name: evaluate(part.value, knobs) for part in netlist.parts if part.value}


def refusal(read, *arguments, **options):
    with pytest.raises(NetlistError) as raised:
        read(*arguments, **options)
    return str(raised.value)
