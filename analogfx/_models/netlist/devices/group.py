"""Lays cells out in groups of four lanes, as `device_group` in devices/devices.h has them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .device import Cell, Constants, Port

LANES = 4


def _members(name: str, members: str) -> list[str]:
    return [f"{name}.{member}" for member in members.split()]


# These have a value in each lane.
ROWS = (
    *_members("ideal", "amps octaves_per_volt"),
    "knee_volts",
    "share",
    "transit_s",
    *_members("depletion", "farads per_volt grading coulombs corner_volts farads_per_volt"),
    *_members("leakage", "amps octaves_per_volt"),
    *_members("base", "present early_per_volt knee_per_amp roll_off"),
    "forward_transit_s",
    *_members("transit_bias", "excess octaves_per_volt amps"),
    *_members("breakdown", "law.amps law.octaves_per_volt volts knee_volts"),
    *_members("recombination", "law.amps law.octaves_per_volt per_volt grading least_volts"),
    *_members("diode_knee", "forward_per_amp reverse_per_amp"),
    *_members("channel", "threshold_volts square cube per_volt"),
    *_members("contacts", "off_siemens octaves threshold hysteresis per_width starts_on"),
)
# These belong to a device that has its group to itself.
SCALARS = (
    *_members("base_resistance", "least_ohms span_ohms siemens per_amp"),
    *_members("body", "gamma phi root_phi oxide_farads"),
)
_ROWS_IN_ALL = 1 + len(ROWS) + len(SCALARS) // LANES  # the first is for `terms`

# What a lane holds where its device says nothing, if not 0.
_NEVER_VOLTS = 1e6
_NEUTRAL = {
    "knee_volts": _NEVER_VOLTS,
    "base.roll_off": 0.5,
    "breakdown.law.octaves_per_volt": 1,
    "breakdown.volts": _NEVER_VOLTS,
    "breakdown.knee_volts": _NEVER_VOLTS,
    "channel.threshold_volts": _NEVER_VOLTS,
}

# In the order of their bits: each term, and the constants that call for it by not being neutral.
TERMS = {
    "depletion": ["depletion.farads"],
    "leakage": ["leakage.amps"],
    "transport": ["base.present"],
    "injection": ["base.knee_per_amp"],
    "roll_off": ["base.roll_off"],
    "transit_bias": ["transit_bias.excess"],
    "breakdown": ["breakdown.law.amps"],
    "recombination": ["recombination.law.amps"],
    "diode_knee": ["diode_knee.forward_per_amp", "diode_knee.reverse_per_amp"],
    "channel": ["channel.threshold_volts"],
    "switch": ["contacts.off_siemens"],
    "base_resistance": ["base_resistance.siemens"],
    "body": ["body.phi"],
}


def arrange(cells: Iterable[Cell]) -> tuple[tuple[Port | None, ...], NDArray[np.float64]]:
    """The port in each lane, and the groups' rows. Wide cells go first, which aligns them all."""
    ordered = sorted(cells, key=lambda cell: (-len(cell.ports), _terms(cell.constants)))
    ports = [port for cell in ordered for port in cell.ports]
    constants = [lane for cell in ordered for lane in cell.constants]
    ports += [None] * (-len(ports) % LANES if ports else LANES)  # the solver needs one group
    groups = [_pack(constants[first : first + LANES]) for first in range(0, len(ports), LANES)]
    return tuple(ports), np.array(groups).reshape(-1, _ROWS_IN_ALL, LANES)


def _terms(lanes: Sequence[Constants]) -> int:
    used = {name for lane in lanes for name in lane if lane[name] != _NEUTRAL.get(name, 0)}
    return sum(1 << bit for bit, names in enumerate(TERMS.values()) if used.intersection(names))


def _pack(lanes: Sequence[Constants]) -> NDArray[np.float64]:
    rows = {name: [_NEUTRAL.get(name, 0.0)] * LANES for name in ROWS}
    scalars = dict.fromkeys(SCALARS, 0.0)
    for lane, constants in enumerate(lanes):
        for name, value in constants.items():
            if name in scalars:
                scalars[name] = value
            else:
                rows[name][lane] = value
    terms = np.array([_terms(lanes), 0, 0, 0], np.uint64).view(np.float64)
    return np.concatenate([terms, *rows.values(), list(scalars.values())])
