"""SPICE's junction diode: one port behind a series resistance."""

from __future__ import annotations

from .card import Card
from .device import Device
from .physics import ideal_junction


def diode(card: Card) -> Device:
    heat = card.temperature()
    area = card.own_positive("area", card.positive("area", 1)) * card.own_positive("m")
    n = card.positive("n", 1)
    eg, xti = card("eg", 1.11), card("xti", 3)
    saturation_amps = area * max(card.size("is js", 1e-14), 1e-28) * heat.saturation(eg, xti, n)
    vj = card.positive("vj pb", 1)
    grading = min(card.size("m mj", 0.5), 0.9) * card.drift("tm1", "tm2")

    constants = ideal_junction(saturation_amps, n * heat.thermal_volts)
    constants |= heat.depletion(
        area * card.size("cjo cj0 cj"), vj, grading, min(card("fc", 0.5), 0.95)
    )
    constants["transit_s"] = card.size("tt") * card.drift("ttt1", "ttt2")

    device = Device(card.part.name)
    anode, cathode = card.part.nodes
    anode = device.behind(anode, card.size("rs") * card.drift("trs trs1", "trs2") / area, "anode")
    device.add((device.junction(anode, cathode, card.gmin_siemens), constants))
    return device
