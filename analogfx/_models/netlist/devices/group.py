"""Lays cells out in groups of four lanes, as `device_group` in csrc/effects/circuit/devices/devices.h."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .device import Cell, Constants, Port

LANES = 4


def _members(name: str, members: str) -> list[str]:
    return [f"{name}.{member}" for member in members.split()]


_EXPONENTIAL = "amps octaves_per_volt"
_DEPLETION = "farads per_volt grading coulombs corner_volts farads_per_volt"

ROWS = (
    "terms",
    *_members("ideal", _EXPONENTIAL),
    "knee_volts",
    "share",
    "transit_s",
    *_members("depletion", _DEPLETION),
    *_members("leakage", _EXPONENTIAL),
    *_members("base", "present early_per_volt knee_per_amp roll_off"),
    "forward_transit_s",
)

# What a lane holds where its device says nothing, if not 0.
_NEUTRAL = {"knee_volts": 1e30, "base.roll_off": 0.5}

# In the order of their bits: each term, and the row that calls for it by not being neutral.
TERMS = {
    "depletion": "depletion.farads",
    "leakage": "leakage.amps",
    "transport": "base.present",
    "injection": "base.knee_per_amp",
    "roll_off": "base.roll_off",
}


def arrange(cells: Iterable[Cell]) -> tuple[tuple[Port | None, ...], NDArray[np.float64]]:
    """The port in each lane, and the groups' rows. Wide cells go first, which aligns them all."""
    ordered = sorted(cells, key=lambda cell: (-len(cell.ports), _terms(cell.constants)))
    ports = [port for cell in ordered for port in cell.ports]
    constants = [lane for cell in ordered for lane in cell.constants]
    ports += [None] * (-len(ports) % LANES)
    groups = [_pack(constants[first : first + LANES]) for first in range(0, len(ports), LANES)]
    return tuple(ports), np.array(groups).reshape(-1, len(ROWS), LANES)


def _terms(lanes: Sequence[Constants]) -> int:
    def used(row: str) -> bool:
        return any(row in lane and lane[row] != _NEUTRAL.get(row, 0) for lane in lanes)

    return sum(used(row) << bit for bit, row in enumerate(TERMS.values()))


def _pack(lanes: Sequence[Constants]) -> NDArray[np.float64]:
    rows = np.array([[_NEUTRAL.get(row, 0.0)] * LANES for row in ROWS])
    for lane, constants in enumerate(lanes):
        for row, value in constants.items():
            rows[ROWS.index(row), lane] = value
    rows.view(np.uint64)[0, 0] = _terms(lanes)
    return rows
