"""The level 1 MOSFET of Shichman and Hodges, with Meyer's capacitances and two bulk diodes."""

from __future__ import annotations

import math
from typing import NamedTuple

from .card import Card
from .device import Branch, Constants, Device
from .physics import ELECTRON_COULOMBS, VOLTS_PER_KELVIN, band_gap_volts, ideal_junction

_VACUUM_FARADS_PER_M = 8.854214871e-12
_OXIDE_FARADS_PER_M, _SILICON_FARADS_PER_M = 3.9 * _VACUUM_FARADS_PER_M, 11.7 * _VACUUM_FARADS_PER_M
_INTRINSIC_PER_M3 = 1.45e16
_DEFAULT_SIDE_M = 100e-6


class _Process(NamedTuple):
    """At the nominal temperature."""

    vto: float
    gamma: float
    phi: float


def mosfet(card: Card) -> Device:
    card.require_level_1()
    device = Device(card.part.name, 1 if card.model.kind == "nmos" else -1)
    count = card.own_positive("m")
    width_m = count * card.own_positive("w", card.positive("w", _DEFAULT_SIDE_M))
    length_m = card.own_positive("l", card.positive("l", _DEFAULT_SIDE_M)) - 2 * card("ld")
    if length_m <= 0:
        raise card.error(f"leaves {card.part.name} no channel. Make l more than twice ld.")
    drain, gate, source, bulk = card.part.nodes
    drain = device.behind(drain, _ohms(card, "d") / count, "drain")
    source = device.behind(source, _ohms(card, "s") / count, "source")

    channel, body = _channel(card, device.polarity, width_m, length_m)
    ends = (device.port(gate, source), channel), (device.port(gate, drain), channel)
    if body:
        device.add(*ends, (device.port(gate, bulk), body), (None, {}))
    else:
        device.add(*ends)
    for end, node in ("d", drain), ("s", source):
        diode, sidewall = _bulk_diode(card, end, count)
        if node != bulk:
            device.add((device.junction(bulk, node, card.gmin_siemens), diode))
            if sidewall:
                device.add((device.port(bulk, node), sidewall))
    overlaps = ("cgso", source, width_m), ("cgdo", drain, width_m), ("cgbo", bulk, count * length_m)
    for name, node, metres in overlaps:
        if card.size(name) and node != gate:
            device.capacitors.append(Branch(gate, node, card(name) * metres))
    return device


def _ohms(card: Card, end: str) -> float:
    return card.size(f"r{end}", card.size("rsh") * card.own_size(f"nr{end}", 1))


def _channel(
    card: Card, polarity: int, width_m: float, length_m: float
) -> tuple[Constants, Constants]:
    """The channel's constants, and the body's if it has any effect."""
    heat = card.heat
    farads_per_m2 = _OXIDE_FARADS_PER_M * card.inverse("tox")
    mobility = 1e-4 * card.size("uo u0", 600)
    kp = card.size("kp", mobility * farads_per_m2 if farads_per_m2 else 2e-5) / heat.ratio**1.5
    vto, gamma, nominal_phi = _process(card, polarity, farads_per_m2)
    phi = max(heat.potential(nominal_phi), 0.01)
    gap_change = band_gap_volts(heat.nominal_k) - band_gap_volts(heat.kelvin)
    threshold = polarity * (vto + gap_change / 2) + (phi - nominal_phi) / 2
    channel = {
        "channel.threshold_volts": threshold - gamma * math.sqrt(nominal_phi),
        "channel.square": kp / 2 * width_m / length_m,
        "channel.per_volt": card.size("lambda"),
    }
    body = {
        "body.gamma": gamma,
        "body.phi": phi,
        "body.root_phi": math.sqrt(phi),
        "body.oxide_farads": farads_per_m2 * width_m * length_m,
    }
    return channel, body if gamma or farads_per_m2 else {}


def _process(card: Card, polarity: int, farads_per_m2: float) -> _Process:
    """What the card does not give follows from the doping, if it has that and the oxide."""
    per_m3, gate_type, surface_per_m2 = 1e6 * card.size("nsub"), card("tpg", 1), 1e4 * card("nss")
    if not (per_m3 and farads_per_m2):
        return _Process(card("vto vt0"), card.size("gamma"), card.positive("phi", 0.6))
    if per_m3 <= _INTRINSIC_PER_M3:
        raise card.error(f"has nsub={card('nsub'):g}, less than pure silicon. It is per cubic cm.")
    kelvin = card.heat.nominal_k
    doped_phi = 2 * VOLTS_PER_KELVIN * kelvin * math.log(per_m3 / _INTRINSIC_PER_M3)
    phi = card.positive("phi", max(doped_phi, 0.1))
    doped_gamma = math.sqrt(2 * _SILICON_FARADS_PER_M * ELECTRON_COULOMBS * per_m3) / farads_per_m2
    gamma = card.size("gamma", doped_gamma)
    half_gap = band_gap_volts(kelvin) / 2
    gate_volts = -polarity * gate_type * half_gap if gate_type else -0.05 - half_gap  # aluminium
    flat_band = gate_volts - polarity * phi / 2 - surface_per_m2 * ELECTRON_COULOMBS / farads_per_m2
    vto = card("vto vt0", flat_band + polarity * (gamma * math.sqrt(phi) + phi))
    return _Process(vto, gamma, phi)


def _bulk_diode(card: Card, end: str, count: float) -> tuple[Constants, Constants]:
    """The junction under the drain or the source, and the charge of its sidewall."""
    heat, area_m2 = card.heat, card.own_size(f"a{end}")
    amps = card.size("is", 1e-14)
    if card.size("js") and card.own("ad") and card.own("as"):
        amps = card("js") * area_m2
    gaps = [band_gap_volts(kelvin) / (VOLTS_PER_KELVIN * kelvin) for kelvin in heat]
    amps *= count * math.exp(gaps[1] - gaps[0])
    pb, fc = card.positive("pb", 0.8), card("fc", 0.5)
    floor_farads = count * card.size(f"cb{end}", card.size("cj") * area_m2)
    wall_farads = count * card.size("cjsw") * card.own_size(f"p{end}")
    floor = heat.depletion(floor_farads, pb, card.size("mj", 0.5), fc)
    wall = heat.depletion(wall_farads, pb, card.size("mjsw", 0.5), fc)
    return ideal_junction(amps, heat.thermal_volts) | floor, wall
