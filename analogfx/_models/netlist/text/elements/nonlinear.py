"""Capacitors and inductors whose value, charge or flux is an expression of the signal.

Each is built around a fixed one, off to the side, which takes the derivative in time.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...expression import ONE, ZERO, Current, Expression, Number, Voltage
from ...parts import GROUND, Part
from .line import Line

# Any would do. These keep the inner nodes' volts and amperes near those of an audio circuit.
_FARADS = Number(1e-8)
_HENRIES = Number(1.0)


def own_signal(line: Line, nodes: tuple[str, ...]) -> Expression:
    """What LTspice calls x: a capacitor's voltage, or an inductor's current."""
    return Voltage(*nodes) if line.letter == "C" else Current(line.name)


def capacitor(
    line: Line, nodes: tuple[str, ...], value: Expression, *, is_charge: bool
) -> Iterator[Part]:
    driven, plate = line.inner_node("driven"), line.inner_node("plate")
    yield line.part("BV", (driven, GROUND), value / _FARADS if is_charge else Voltage(*nodes), "q")
    yield (meter := line.part("V", (driven, plate), ZERO, "slope"))
    yield line.part("C", (plate, GROUND), _FARADS, "fixed")
    if is_charge:
        yield replace(line.part("F", nodes, ONE), refers_to=(meter.name,))
    else:
        yield line.part("BI", nodes, value / _FARADS * Current(meter.name))


def inductor(
    line: Line, nodes: tuple[str, ...], value: Expression, *, is_flux: bool
) -> Iterator[Part]:
    metered, coil = line.inner_node("metered"), line.inner_node("coil")
    yield line.part("V", (nodes[0], metered), ZERO)
    amperes = value / _HENRIES if is_flux else own_signal(line, nodes)
    yield line.part("BI", (GROUND, coil), amperes, "flux")
    yield line.part("L", (coil, GROUND), _HENRIES, "fixed")
    if is_flux:
        yield line.part("E", (metered, nodes[1], coil, GROUND), ONE, "emf")
    else:
        yield line.part("BV", (metered, nodes[1]), value / _HENRIES * Voltage(coil), "emf")
