"""Switches worked by a voltage (S) or a current (W): SPICE's snap, and PSpice's are gradual."""

from __future__ import annotations

import math

from .card import Card
from .device import Constants, Device, Port


def switch(card: Card) -> Device:
    plus, minus, *control_nodes = card.part.nodes
    if card.part.kind == "S":
        unit, control = "v", Port(control_nodes[0], control_nodes[1], conducts=False)
    else:
        unit, control = "i", Port(plus, minus, conducts=False, senses=card.part.refers_to[0])
    is_pspice = card.model.kind in ("vswitch", "iswitch")
    off_ohms = card.positive("roff", 1e6 if is_pspice else 1e12)
    is_gradual = card.has(f"{unit}on {unit}off") or (is_pspice and not card.has(f"{unit}t {unit}h"))
    constants = {
        "contacts.off_siemens": 1 / off_ohms,
        "contacts.octaves": math.log2(off_ohms / card.positive("ron", 1)),
        "contacts.starts_on": float(card.own("on") != 0),
        **(_gradual(card, unit) if is_gradual else _snapping(card, unit)),
    }
    device = Device(card.part.name)
    device.add((Port(plus, minus), constants), (control, {}))
    return device


def _gradual(card: Card, unit: str) -> Constants:
    on, off = card(f"{unit}on", 1 if unit == "v" else 1e-3), card(f"{unit}off")
    if on == off:
        raise card.error(f"has {unit}on and {unit}off both at {on:g}. They must differ.")
    return {"contacts.threshold": (on + off) / 2, "contacts.per_width": 1 / (on - off)}


def _snapping(card: Card, unit: str) -> Constants:
    threshold, hysteresis = card(f"{unit}t"), card(f"{unit}h")
    if hysteresis >= 0:
        return {"contacts.threshold": threshold, "contacts.hysteresis": hysteresis}
    card.remark(f"has {unit}h below 0, so it is gradual, as in LTspice. In ngspice it would snap.")
    return {"contacts.threshold": threshold, "contacts.per_width": -0.5 / hysteresis}
