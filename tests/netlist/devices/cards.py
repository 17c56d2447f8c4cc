"""Devices from a few cards, with no circuit around them."""

from analogfx._models.netlist.devices import devices_of
from analogfx._models.netlist.expression import evaluate
from analogfx._models.netlist.text import flatten, parse_deck

PARTS = {
    "D": "D1 a k m",
    "NPN": "Q1 c b e m",
    "NJF": "J1 d g s m",
    "NMOS": "M1 d g s b m",
    "SW": "S1 a b c d m",
    "VSWITCH": "S1 a b c d m",
}


def devices_in(*cards):
    return devices_of(flatten(parse_deck("\n".join(["Title", *cards]), "part.cir")), evaluate)


def device_with(model, own=""):
    """The part is on line 2, and its model on line 3."""
    return devices_in(f"{PARTS[model.partition('(')[0]]} {own}", f".model m {model}")
