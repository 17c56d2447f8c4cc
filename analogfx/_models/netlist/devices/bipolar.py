"""The Gummel-Poon transistor: two junctions that share a base, behind three resistances."""

from __future__ import annotations

import math

from ..parts import GROUND
from .card import Card
from .device import Constants, Device, Port
from .physics import exponential, ideal_junction

_INAUDIBLE_DELAY_S = 1e-8


def bipolar(card: Card) -> Device:
    card.require_level_1()
    area = card.own_positive("area") * card.own_positive("m")
    device = Device(card.part.name, 1 if card.model.kind == "npn" else -1)
    collector, outer_base, emitter, substrate = (*card.part.nodes, GROUND)[:4]
    rb = _ohms(card, "rb") / area
    collector = device.behind(collector, _ohms(card, "rc") / area, "collector")
    emitter = device.behind(emitter, _ohms(card, "re") / area, "emitter")
    base = device.behind(outer_base, rb, "base")

    inner_share = min(card.size("xcjc cdis", 1), 1)
    if base == outer_base:
        inner_share = 1
    ports: list[tuple[Port | None, Constants]] = [
        (device.junction(base, emitter, card.gmin_siemens), _emitter_side(card, area)),
        (device.junction(base, collector, card.gmin_siemens), _collector_side(card, area)),
    ]
    ports[1][1].update(_collector_layer(card, area * inner_share))
    if modulation := _base_resistance(card, area, rb):
        ports += [(device.port(outer_base, base), modulation), (None, {})]
    device.add(*ports)
    if outer_layer := _collector_layer(card, area * (1 - inner_share)):
        device.add((device.port(outer_base, collector), outer_layer))
    _add_substrate(card, device, area, substrate, collector, base)

    card.accept(
        "vo gamma qco quasimod vg cn d"
    )  # they count only with `rco`, which gets the warning
    if math.radians(card.peek("ptf")) * card("tf") < _INAUDIBLE_DELAY_S:
        card.accept("ptf")
    return device


def _ohms(card: Card, name: str) -> float:
    return card.size(name) * card.drift(f"t{name}1 t{name}", f"t{name}2")


def _emitter_side(card: Card, area: float) -> Constants:
    vj, m = card.positive("vje pe", 0.75), card.size("mje me", 0.33)
    return {
        **_ideal_current(card, area, card.positive("nf", 1), card.positive("bf", 100)),
        **_leakage(card, area, card.size("ise c2"), card.positive("ne", 1.5)),
        **card.heat.depletion(area * card.size("cje"), vj, m, card("fc", 0.5)),
        "base.early_per_volt": card.inverse("var vb"),
        "base.knee_per_amp": card.inverse("ikf ik") / area,
        "forward_transit_s": card.size("tf"),
        "transit_bias.excess": card.size("xtf"),
        "transit_bias.octaves_per_volt": math.log2(math.e) / 1.44 * card.inverse("vtf"),
        "transit_bias.amps": area * card.size("itf"),
    }


def _collector_side(card: Card, area: float) -> Constants:
    return {
        **_ideal_current(card, area, card.positive("nr", 1), card.positive("br", 1)),
        **_leakage(card, area, card.size("isc c4"), card.positive("nc", 2)),
        "base.early_per_volt": card.inverse("vaf va"),
        "base.knee_per_amp": card.inverse("ikr") / area,
        "transit_s": card.size("tr"),
    }


def _collector_layer(card: Card, area: float) -> Constants:
    vj, m = card.positive("vjc pc", 0.75), card.size("mjc mc", 0.33)
    return card.heat.depletion(area * card.size("cjc"), vj, m, card("fc", 0.5))


def _warming(card: Card, n: float = 1) -> float:
    return card.heat.saturation(card("eg", 1.11), card("xti", 3), n)


def _beta_drift(card: Card) -> float:
    return math.pow(card.heat.ratio, card("xtb"))


def _ideal_current(card: Card, area: float, n: float, beta: float) -> Constants:
    amps = area * card.positive("is", 1e-16) * _warming(card)
    return {
        **ideal_junction(amps, n * card.heat.thermal_volts, 1 / (beta * _beta_drift(card))),
        "base.present": 1,
        "base.roll_off": min(card.positive("nkf nk", 0.5), 1),
    }


def _leakage(card: Card, area: float, amps: float, n: float) -> Constants:
    if amps > 1e-4:  # SPICE 2 gave it as a multiple of IS
        amps *= card("is", 1e-16)
    amps *= area * _warming(card, n) / _beta_drift(card)
    return exponential("leakage", amps, n * card.heat.thermal_volts)


def _base_resistance(card: Card, area: float, rb: float) -> Constants:
    rbm = card.size("rbm") * card.drift("trm1", "trm2") / area
    per_amp = 144 / math.pi**2 * card.inverse("irb") / area
    if not rb or not card.has("rbm") or rbm == rb:
        return {}
    return {
        "base_resistance.least_ohms": rbm,
        "base_resistance.span_ohms": rb - rbm,
        "base_resistance.siemens": 1 / rb,
        "base_resistance.per_amp": per_amp,
    }


def _add_substrate(
    card: Card, device: Device, area: float, substrate: str, collector: str, base: str
) -> None:
    """As in ngspice, an NPN is vertical and a PNP lateral, unless `subs` says otherwise."""
    vertical = card("subs", device.polarity) > 0
    vj, m, n = card.positive("vjs ps", 0.75), card.size("mjs ms"), card.positive("ns", 1)
    constants = {
        **card.heat.depletion(area * card.size("cjs csub ccs"), vj, m, fc=0),
        **ideal_junction(area * card.size("iss") * _warming(card), n * card.heat.thermal_volts),
    }
    if constants:
        port = device.port(substrate, collector) if vertical else device.port(base, substrate)
        device.add((port, constants))
