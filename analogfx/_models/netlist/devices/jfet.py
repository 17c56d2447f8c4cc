"""The junction FET: two gate junctions and a channel, with ngspice's doping tail `b`."""

from __future__ import annotations

import math

from .card import Card
from .device import Constants, Device
from .physics import ideal_junction


def jfet(card: Card) -> Device:
    card.require_level_1()
    area = card.own_positive("area") * card.own_positive("m")
    device = Device(card.part.name, 1 if card.model.kind == "njf" else -1)
    drain, gate, source = card.part.nodes
    drain = device.behind(drain, card.size("rd") / area, "drain")
    source = device.behind(source, card.size("rs") / area, "source")
    channel = _channel(card, area)
    device.add(
        (device.junction(gate, source, card.gmin_siemens), channel | _gate(card, area, "cgs")),
        (device.junction(gate, drain, card.gmin_siemens), channel | _gate(card, area, "cgd")),
    )
    # PSpice's additions, which ngspice ignores too. Ionisation needs tens of volts.
    card.assume("n", 1)
    card.assume("m", 0.5)
    card.accept("nr alpha vk")
    return device


def _channel(card: Card, area: float) -> Constants:
    heat, vto, b = card.heat, card("vto vt0", -2), card("b", 1)
    volts_per_kelvin = card("vtotc", -card("tcv"))
    beta_drift = math.pow(heat.ratio, card("bex"))
    if card.has("betatce"):
        beta_drift = math.pow(1.01, card("betatce") * heat.rise_k)
    beta = area * card.size("beta", 1e-4) * beta_drift
    return {
        "channel.threshold_volts": vto + volts_per_kelvin * heat.rise_k,
        "channel.square": beta * b,
        "channel.cube": beta * (1 - b) / (card.positive("pb", 1) - vto) if b != 1 else 0,
        "channel.per_volt": card.size("lambda"),
    }


def _gate(card: Card, area: float, capacitance: str) -> Constants:
    heat = card.heat
    amps = area * card.size("is", 1e-14) * heat.saturation(card("eg", 1.11), card("xti"))
    farads = area * card.size(capacitance)
    return {
        **ideal_junction(amps, heat.thermal_volts),
        **heat.depletion(farads, card.positive("pb", 1), 0.5, card("fc", 0.5)),
    }
