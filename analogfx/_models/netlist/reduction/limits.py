"""The largest circuit that is solved. csrc/effects/circuit/plan.h has the same figures."""

from ..bench import Circuit
from ..parts import Place

LIMITS = {
    "node voltages and branch currents": 1000,
    "capacitors and inductors": 255,
    "Newton unknowns (1 for a diode, 2 for a transistor, 1 for each input of a B source)": 128,
    "values that knobs move": 128,
}
EQUATIONS, STATES, PORTS, TERMS = LIMITS


def whole_file(circuit: Circuit) -> Place:
    return Place(circuit.netlist.parts[0].place.file)


def check_count(circuit: Circuit, what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise whole_file(circuit).error(
            f"the circuit has {count} {what}, and the limit is {LIMITS[what]}. "
            "Split it into two effects."
        )
