"""A pn junction's constants at a temperature, as SPICE has them."""

from __future__ import annotations

import math
from typing import NamedTuple

from .device import Constants

ZERO_CELSIUS_K = 273.15
ROOM_K = 300.15
ELECTRON_COULOMBS = 1.6021766208e-19
VOLTS_PER_KELVIN = 1.38064852e-23 / ELECTRON_COULOMBS  # k / q


def band_gap_volts(kelvin: float) -> float:
    """Silicon's, by Varshni's law."""
    return 1.16 - 7.02e-4 * kelvin**2 / (kelvin + 1108)


def _potential_shift_volts(kelvin: float) -> float:
    """The part of a built-in potential that is not in proportion to temperature."""
    ratio = kelvin / ROOM_K
    return (
        band_gap_volts(kelvin) - 1.1150877 * ratio - 3 * VOLTS_PER_KELVIN * kelvin * math.log(ratio)
    )


class Temperature(NamedTuple):
    kelvin: float
    nominal_k: float  # at which the model was measured

    @property
    def thermal_volts(self) -> float:
        return VOLTS_PER_KELVIN * self.kelvin

    @property
    def ratio(self) -> float:
        return self.kelvin / self.nominal_k

    @property
    def rise_k(self) -> float:
        return self.kelvin - self.nominal_k

    def saturation(self, eg: float, xti: float, n: float = 1.0) -> float:
        """The factor on a saturation current, with emission coefficient `n`."""
        return math.exp(
            ((self.ratio - 1) * eg / self.thermal_volts + xti * math.log(self.ratio)) / n
        )

    def potential(self, vj: float) -> float:
        return (vj - _potential_shift_volts(self.nominal_k)) * self.ratio + _potential_shift_volts(
            self.kelvin
        )

    def capacitance(self, vj: float, m: float) -> float:
        """The factor on a junction's capacitance at zero bias."""
        at_room = (vj - _potential_shift_volts(self.nominal_k)) * ROOM_K / self.nominal_k

        def against_room(kelvin: float, volts: float) -> float:
            return 1 + m * (4e-4 * (kelvin - ROOM_K) - (volts / at_room - 1))

        return against_room(self.kelvin, self.potential(vj)) / against_room(self.nominal_k, vj)

    def depletion(self, farads: float, vj: float, m: float, fc: float) -> Constants:
        return (
            depletion(farads * self.capacitance(vj, m), self.potential(vj), m, fc) if farads else {}
        )


def exponential(name: str, amps: float, n_vt: float) -> Constants:
    """i = amps (e^(v / n_vt) - 1)."""
    return (
        {f"{name}.amps": amps, f"{name}.octaves_per_volt": math.log2(math.e) / n_vt} if amps else {}
    )


def knee_volts(amps: float, n_vt: float, ohms: float = math.sqrt(2)) -> float:
    """Where an exponential's resistance falls to `ohms`. Newton's steps are held back above it."""
    return max(n_vt * math.log(n_vt / (ohms * amps)), 0.0)


def ideal_junction(amps: float, n_vt: float, share: float = 1.0) -> Constants:
    if not amps:
        return {}
    return exponential("ideal", amps, n_vt) | {"knee_volts": knee_volts(amps, n_vt), "share": share}


def depletion(farads: float, vj: float, m: float, fc: float) -> Constants:
    """C = farads (1 - v / vj)^-m up to fc vj, and its tangent from there."""
    vj = max(vj, 0.01)  # heat can take a small potential below zero
    m = 0.999 if abs(m - 1) < 0.001 else m
    fc = min(fc, 0.9999)
    return {
        "depletion.farads": farads,
        "depletion.per_volt": 1 / vj,
        "depletion.grading": m,
        "depletion.coulombs": farads * vj / (1 - m),
        "depletion.corner_volts": fc * vj,
        "depletion.farads_per_volt": farads * m / vj / (1 - fc) ** (1 + m),
    }
