"""The Gummel-Poon transistor: two junctions that share a base, behind three resistances."""

from __future__ import annotations

from .card import Card
from .device import Constants, Device
from .physics import exponential, ideal_junction


def bipolar(card: Card) -> Device:
    card.require_level_1("Gummel-Poon transistors")
    area = card.own_positive("area") * card.own_positive("m")
    device = Device(card.part.name, 1 if card.model.kind == "npn" else -1)
    collector, base, emitter = card.part.nodes[:3]
    collector = device.behind(
        collector, card.size("rc") * card.drift("trc1 trc", "trc2") / area, "collector"
    )
    emitter = device.behind(
        emitter, card.size("re") * card.drift("tre1 tre", "tre2") / area, "emitter"
    )
    base = device.behind(base, card.size("rb") * card.drift("trb1 trb", "trb2") / area, "base")
    device.add(
        (device.junction(base, emitter, card.gmin_siemens), _emitter_side(card, area)),
        (device.junction(base, collector, card.gmin_siemens), _collector_side(card, area)),
    )
    return device


def _emitter_side(card: Card, area: float) -> Constants:
    return {
        **_currents(
            card,
            area,
            card.positive("nf", 1),
            card.positive("bf", 100),
            card.size("ise c2"),
            card.positive("ne", 1.5),
        ),
        **_depletion(card, area * card.size("cje"), "vje pe", "mje me"),
        "base.early_per_volt": card.inverse("var vb"),
        "base.knee_per_amp": card.inverse("ikf ik") / area,
        "forward_transit_s": card.size("tf"),
    }


def _collector_side(card: Card, area: float) -> Constants:
    return {
        **_currents(
            card,
            area,
            card.positive("nr", 1),
            card.positive("br", 1),
            card.size("isc c4"),
            card.positive("nc", 2),
        ),
        **_depletion(card, area * card.size("cjc"), "vjc pc", "mjc mc"),
        "base.early_per_volt": card.inverse("vaf va"),
        "base.knee_per_amp": card.inverse("ikr") / area,
        "transit_s": card.size("tr"),
    }


def _currents(
    card: Card, area: float, n: float, beta: float, leakage_amps: float, leakage_n: float
) -> Constants:
    heat = card.temperature()
    eg, xti, beta_drift = card("eg", 1.11), card("xti", 3), heat.ratio ** card("xtb")
    saturation_amps = area * card.positive("is", 1e-16) * heat.saturation(eg, xti)
    leakage_amps *= area * heat.saturation(eg, xti, leakage_n) / beta_drift
    return {
        **ideal_junction(saturation_amps, n * heat.thermal_volts, 1 / (beta * beta_drift)),
        **exponential("leakage", leakage_amps, leakage_n * heat.thermal_volts),
        "base.present": 1,
        "base.roll_off": min(card.positive("nkf nk", 0.5), 1),
    }


def _depletion(card: Card, farads: float, vj: str, m: str) -> Constants:
    return card.temperature().depletion(
        farads, card.positive(vj, 0.75), card.size(m, 0.33), card("fc", 0.5)
    )
