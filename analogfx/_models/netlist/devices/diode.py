"""SPICE's junction diode: one port behind a series resistance."""

from __future__ import annotations

import math

from .card import Card
from .device import Constants, Device
from .physics import exponential, ideal_junction, knee_volts

_IDEAL_DIODE = "ron roff vfwd vrev rrev ilimit revilimit epsilon revepsilon"
_SIDEWALL = "jsw isw ns cjp cjsw php vjsw mjsw fcs"
_ZENER_FEED_OHMS = 10e3  # typical. It steers Newton's steps, and does not change their result.


def diode(card: Card) -> Device:
    _check_kind(card)
    heat, count = card.heat, card.own_positive("m")
    area = count * card.own_positive("area", card.positive("area", 1))
    n = card.positive("n", 1)
    amps = area * max(card.size("is js", 1e-14), 1e-28) * _warming(card, n)
    vj = card.positive("vj pb", 1)
    grading = min(card.size("m mj", 0.5) * card.drift("tm1", "tm2"), 0.9)
    constants = {
        **ideal_junction(amps, n * heat.thermal_volts),
        **heat.depletion(area * card.size("cjo cj0 cj"), vj, grading, card("fc", 0.5)),
        **_breakdown(card, amps, count, card.positive("nbv", n)),
        **_recombination(card, area, n, vj, grading),
        "transit_s": card.size("tt") * card.drift("ttt1", "ttt2"),
        "diode_knee.forward_per_amp": card.inverse("ikf ik") / area,
        "diode_knee.reverse_per_amp": card.inverse("ikr") / area,
    }
    device = Device(card.part.name)
    anode, cathode = card.part.nodes
    anode = device.behind(anode, card.size("rs") * card.drift("trs trs1", "trs2") / area, "anode")
    device.add((device.junction(anode, cathode, card.gmin_siemens), constants))
    return device


def _check_kind(card: Card) -> None:
    card.require_level_1()
    if card.has(_IDEAL_DIODE):
        raise card.error(
            "is LTspice's ideal diode (Ron, Roff, Vfwd), which cannot be played. "
            "Use a junction, such as D(Is=2.5n N=1.75 Rs=0.6) for silicon."
        )
    card.accept(_SIDEWALL)  # they count only with a perimeter, `pj`, which gets the warning


def _warming(card: Card, n: float) -> float:
    return card.heat.saturation(card("eg", 1.11), card("xti", 3), n)


def _breakdown(card: Card, saturation_amps: float, count: float, n: float) -> Constants:
    """The exponential is placed so that IBV flows at BV."""
    amps = count * card.positive("ibv ib", 1e-3)
    rated_volts = volts = abs(card("bv vb")) - card("tcv") * card.heat.rise_k
    if not card("bv vb"):
        return {}
    vt = card.heat.thermal_volts
    if amps >= saturation_amps * rated_volts / vt:
        for _ in range(25):
            volts = rated_volts - n * vt * math.log(amps / saturation_amps + 1 - volts / vt)
    return {
        **exponential("breakdown.law", saturation_amps, n * vt),
        "breakdown.volts": volts,
        "breakdown.knee_volts": volts + knee_volts(saturation_amps, n * vt, _ZENER_FEED_OHMS),
    }


def _recombination(card: Card, area: float, n: float, vj: float, grading: float) -> Constants:
    heat, nr = card.heat, card.positive("nr", 1)
    amps = area * card.size("isr") * _warming(card, nr)
    if amps and not card.has("nr"):
        card.remark("has isr but no nr. It is taken as 1, as in ngspice 39; PSpice takes 2.")
    return {
        **exponential("recombination.law", amps, nr * heat.thermal_volts),
        "recombination.per_volt": 1 / heat.potential(vj),
        "recombination.grading": grading,
        "recombination.least_volts": -3 * n * heat.thermal_volts,
    }
