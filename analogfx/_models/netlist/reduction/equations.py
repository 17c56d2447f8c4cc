"""A circuit's linear parts as equations in node voltages and branch currents."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bench import Circuit
from ..devices import Devices
from ..expression import Current, Expression, ExpressionError, Number, call, evaluate
from ..parts import GROUND, Part

Matrix = NDArray[np.float64]

Unknown = str | Current
"""A node's voltage, or a part's current. Each also names an equation: the node's, or the part's."""

Pattern = tuple[tuple[Unknown, float], ...]
"""A sum of unknowns, or where in the equations something is added."""

SHORT_OHMS = 1e-3  # what ngspice makes of 0 ohms
COIL_OHMS = 1e-9  # gives inductors in parallel a DC solution
LEAK_SIEMENS = 1e-12  # from a node that only capacitors and devices reach


class Term(NamedTuple):
    """`value` times what it `reads`, or how fast that changes, goes `into` the equations."""

    value: Expression
    into: Pattern
    reads: Pattern | None  # None for a source
    reactive: bool = False


def across(plus: str, minus: str) -> Pattern:
    if plus == minus:
        return ()
    return tuple((node, sign) for node, sign in ((plus, 1.0), (minus, -1.0)) if node != GROUND)


def through(part_name: str, sign: float = 1.0) -> Pattern:
    return ((Current(part_name), sign),)


@dataclass(frozen=True)
class Equations:
    """The sum of the terms is 0. A current counts where it leaves a node."""

    unknowns: Mapping[Unknown, int]
    terms: tuple[Term, ...]
    defaults: tuple[float, ...]  # each term's value with the knobs at theirs

    def rows(self, patterns: Iterable[Pattern]) -> Matrix:
        listed = list(patterns)
        rows = np.zeros((len(listed), len(self.unknowns)))
        for row, pattern in zip(rows, listed, strict=True):
            for unknown, weight in pattern:
                row[self.unknowns[unknown]] += weight
        return rows

    def matrix(self, *, reactive: bool) -> Matrix:
        matrix = np.zeros((len(self.unknowns), len(self.unknowns)))
        for term, value in zip(self.terms, self.defaults, strict=True):
            if term.reactive == reactive:
                for equation, sign in term.into:
                    for unknown, weight in term.reads or ():
                        matrix[self.unknowns[equation], self.unknowns[unknown]] += (
                            sign * weight * value
                        )
        return matrix

    def sources(self) -> Matrix:
        total = np.zeros(len(self.unknowns))
        for term, value in zip(self.terms, self.defaults, strict=True):
            if term.reads is None:
                for equation, sign in term.into:
                    total[self.unknowns[equation]] += sign * value
        return total


def equations_of(
    circuit: Circuit,
    devices: Devices,
    shunts: Iterable[tuple[Pattern, float]],
    read: Iterable[Pattern],
) -> Equations:
    """`shunts` are further conductances. Whatever is `read` is sure to be among the unknowns."""
    read = list(read)
    parts = circuit.netlist.parts
    sensed = {name for part in parts if part.kind in "FH" for name in part.refers_to}
    sensed |= {each.source for pattern in read for each, _ in pattern if isinstance(each, Current)}
    inductances = {part.name: part.value for part in parts if part.kind == "L"}
    terms: list[Term] = []
    defaults: list[float] = []
    for part in parts:
        try:
            own = _terms_of(part, part.name in sensed, inductances, circuit.defaults)
            defaults += [evaluate(term.value, circuit.defaults) for term in own]
        except ExpressionError as error:
            raise part.place.error(f"in {part.name}, {error}") from None
        terms += own

    fixed = [(across(*each[:2]), 1 / each.value, False) for each in devices.resistors]
    fixed += [(across(*each[:2]), each.value, True) for each in devices.capacitors]
    fixed += [(pattern, siemens, False) for pattern, siemens in shunts]
    fixed += [(across(node, GROUND), LEAK_SIEMENS, False) for node in _adrift(circuit, devices)]
    terms += [Term(Number(value), pattern, pattern, reactive) for pattern, value, reactive in fixed]
    defaults += [value for _, value, _ in fixed]

    patterns = [pattern for term in terms for pattern in (term.into, term.reads or ())] + read
    unknowns = dict.fromkeys(unknown for pattern in patterns for unknown, _ in pattern)
    return Equations({each: n for n, each in enumerate(unknowns)}, tuple(terms), tuple(defaults))


def _terms_of(
    part: Part,
    sensed: bool,
    inductances: Mapping[str, Expression | None],
    knobs: Mapping[str, float],
) -> list[Term]:
    if (value := part.value) is None:
        return []
    if part.kind == "K":
        one, other = part.refers_to
        first, second = inductances[one], inductances[other]
        assert first is not None and second is not None
        mutual = value * call("sqrt", call("abs", first * second))
        return [
            Term(mutual, through(a, -1), through(b), True) for a, b in ((one, other), (other, one))
        ]

    ends, own, drop = across(*part.nodes[:2]), through(part.name), through(part.name, -1)
    # A branch's equation is its voltage, less what the part makes that.
    branch = [Term(Number(1), ends, own), Term(Number(1), own, ends)]
    control = across(*part.nodes[2:]) if part.kind in "EG" else None
    if part.kind in "FH":
        control = through(part.refers_to[0])
    match part.kind:
        case "R":
            # A branch holds any resistance exactly, where a huge conductance would swamp the rest.
            if isinstance(value, Number) and abs(value.value) >= 1 and not sensed:
                return [Term(1 / value, ends, ends)]
            return [*branch, Term(_never_zero(value, knobs), drop, own)]
        case "L":
            return [*branch, Term(Number(COIL_OHMS), drop, own), Term(value, drop, own, True)]
        case "V" | "E" | "H":
            return [*branch, Term(value, drop, control)]
    # The rest make a current, which is an unknown only if something reads it.
    into, meter = (drop, [Term(Number(1), ends + own, own)]) if sensed else (ends, [])
    match part.kind:
        case "C":
            return [*meter, Term(value, into, ends, True)]
        case "I" | "G" | "F":
            return [*meter, Term(value, into, control)]
    return meter


def _never_zero(ohms: Expression, knobs: Mapping[str, float]) -> Expression:
    if isinstance(ohms, Number):
        return ohms if ohms.value else Number(SHORT_OHMS)
    return call("max", ohms, SHORT_OHMS) if evaluate(ohms, knobs) > -SHORT_OHMS else ohms


def _adrift(circuit: Circuit, devices: Devices) -> list[str]:
    """The nodes that have no DC path to ground."""
    paths = [
        part.nodes[:2] for part in circuit.netlist.parts if part.kind in ("R", "L", "V", "E", "H")
    ]
    paths += [each[:2] for each in devices.resistors]
    neighbours = defaultdict(list)
    for one, other in paths:
        neighbours[one].append(other)
        neighbours[other].append(one)
    reached, waiting = set(), [GROUND]
    while waiting:
        if (node := waiting.pop()) not in reached:
            reached.add(node)
            waiting += neighbours[node]
    return [node for node in circuit.netlist.nodes if node not in reached]
