"""Diodes, transistors and switches, as the ports and constants that the solver takes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..expression import Expression
from ..parts import Netlist, NetlistError
from .bipolar import bipolar
from .card import Card
from .device import Branch, Cell, Device, Port
from .diode import diode
from .group import arrange
from .jfet import jfet
from .mosfet import mosfet
from .switch import switch

__all__ = ["DEVICE_KINDS", "Branch", "Devices", "Port", "devices_of"]

_BUILDERS = {"D": diode, "Q": bipolar, "J": jfet, "M": mosfet, "S": switch, "W": switch}
DEVICE_KINDS = frozenset(_BUILDERS)


@dataclass(frozen=True, eq=False)
class Devices:
    """All of a netlist's devices. Their inner nodes have names such as `q1#base`."""

    ports: tuple[Port | None, ...]  # four for each group; None in an idle lane
    groups: NDArray[np.float64]  # [group] has the bytes of a C `device_group`
    resistors: tuple[Branch, ...]  # in ohms: series resistances, and gmin
    capacitors: tuple[Branch, ...]  # in farads
    warnings: tuple[str, ...]


def devices_of(
    netlist: Netlist, number: Callable[[Expression], float], others: Iterable[Cell] = ()
) -> Devices:
    """The parts of DEVICE_KINDS. `number` gives the value of a parameter, which is then fixed.

    `others` are the B sources' cells, which share the groups.
    """
    cards = [Card(part, netlist, number) for part in netlist.parts if part.kind in DEVICE_KINDS]
    devices = [_build(card) for card in cards]
    ports, groups = arrange([*(cell for device in devices for cell in device.cells), *others])
    return Devices(
        ports,
        groups,
        resistors=tuple(branch for device in devices for branch in device.resistors),
        capacitors=tuple(branch for device in devices for branch in device.capacitors),
        warnings=tuple(dict.fromkeys(warning for card in cards for warning in card.warnings())),
    )


def _build(card: Card) -> Device:
    out_of_range = card.error(
        f"gives {card.part.name} values that no device has. Check their suffixes."
    )
    try:
        device = _BUILDERS[card.part.kind](card)
    except NetlistError:
        raise
    except (ArithmeticError, ValueError):
        raise out_of_range from None
    values = [value for cell in device.cells for lane in cell.constants for value in lane.values()]
    values += [branch.value for branch in device.resistors + device.capacitors]
    if not all(map(math.isfinite, values)):
        raise out_of_range
    return device
