"""B sources as linear parts, and as few ports as their nonlinear rest needs.

A port may read one thing and drive another. Controlled sources then stand between it and the
circuit, which costs nothing once the circuit is reduced.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, count

from ..devices.device import Port
from ..devices.group import LANES
from ..expression import (
    ONE,
    ZERO,
    Call,
    Current,
    Expression,
    ExpressionError,
    Number,
    Voltage,
    leaves,
)
from ..parts import GROUND, Part
from .senses import Sense, in_terms_of, independent, mix_of, sense_of, senses_in
from .sums import PORTS, Sum, Sums, added

KINDS = frozenset({"BV", "BI"})
MAX_FORMULAS = 128  # each takes at least one of Newton's unknowns
MAX_TERMS_IN_ALL = 8000

Nodes = tuple[str, str]


@dataclass(frozen=True)
class Formula:
    """A nonlinear current, and the nodes that it flows between."""

    amps: Expression
    through: Nodes
    source: Part


@dataclass
class Cluster:
    """Formulas that read the same things, and so share ports."""

    basis: list[Sense]
    formulas: list[Formula]

    @property
    def size(self) -> int:
        return max(len(self.basis), len(self.formulas))


@dataclass
class Wiring:
    parts: list[Part] = field(default_factory=list)
    # Each cell's ports, and the formula of each port that has one, in terms of PORTS.
    cells: list[list[tuple[Port | None, Formula | None]]] = field(default_factory=list)


def wire(parts: Sequence[Part]) -> Wiring:
    """Of the B sources among the parts."""
    sources = [part for part in parts if part.kind in KINDS]
    totals = accumulate((source.value or ZERO).terms for source in sources)
    for source, terms in zip(sources, totals, strict=True):
        if terms > MAX_TERMS_IN_ALL:
            cause = f"the formulas up to here have over {MAX_TERMS_IN_ALL} terms. Simplify them."
            raise source.place.error(f"{source.name}: {cause}")
    sensed = {name for part in parts for name in part.refers_to}
    read = (leaf for source in sources for leaf in leaves(source.value or ZERO))
    sensed |= {leaf.source for leaf in read if isinstance(leaf, Current)}
    return _Wirer(sensed).wire(sources)


class _Wirer:
    def __init__(self, sensed: set[str]) -> None:
        self._sensed = sensed  # the parts whose current something reads
        self._wiring = Wiring()
        self._sums = Sums()
        self._clusters: list[Cluster] = []
        self._serials = count(1)
        self._formulas = count(1)

    def wire(self, sources: Iterable[Part]) -> Wiring:
        for source in sources:
            try:
                self._add_source(source)
            except ExpressionError as error:
                raise source.place.error(f"{source.name}: {error}") from None
        self._wiring.cells = [self._cell(cluster) for cluster in self._clusters]
        return self._wiring

    def _add_source(self, source: Part) -> None:
        assert source.value is not None
        plus, minus = source.nodes
        if source.kind == "BI" and source.name in self._sensed:
            inner = self._name(source)
            ammeter = Part("V", source.name, (plus, inner), ZERO, place=source.place)
            self._wiring.parts.append(ammeter)
            plus = inner
        terms = self._sums.of(source.value)
        if source.kind == "BV":
            nodes = (plus, minus, self._node_at(terms, source), GROUND)
            self._wiring.parts.append(Part("E", source.name, nodes, ONE, place=source.place))
        else:
            self._drive((plus, minus), terms, source)

    def _node_at(self, volts: Sum, source: Part) -> str:
        """A new node with that voltage."""
        node = self._name(source)
        self._add("R", source, (node, GROUND), ONE)
        self._drive((GROUND, node), volts, source)
        return node

    def _drive(self, through: Nodes, amps: Sum, source: Part) -> None:
        nonlinear = {}
        for term, weight in amps.items():
            if term == ONE:
                self._add("I", source, through, weight)
            elif isinstance(term, Voltage):
                self._add("G", source, (*through, term.plus, term.minus), weight)
            elif isinstance(term, Current):
                self._add("F", source, through, weight, term.source)
            else:
                nonlinear[term] = weight
        if nonlinear:
            self._add_nonlinear(through, nonlinear, source)

    def _add_nonlinear(self, through: Nodes, amps: Sum, source: Part) -> None:
        if next(self._formulas) > MAX_FORMULAS:
            raise ExpressionError(f"the circuit has over {MAX_FORMULAS} nonlinear formulas.")
        tree = added(amps)
        basis = independent(senses_in(tree, self._sums), LANES)
        if len(basis) <= LANES:
            self._join(Cluster(basis, [Formula(tree, through, source)]))
        elif len(amps) > 1:
            for term, weight in amps.items():
                self._add_nonlinear(through, {term: weight}, source)
        else:
            [(term, weight)] = amps.items()
            self._add_nonlinear(through, {self._reading_less(term, source): weight}, source)

    def _reading_less(self, term: Expression, source: Part) -> Expression:
        """The term with its widest nonlinear argument moved to a node of its own."""
        assert isinstance(term, Call)

        def width(tree: Expression) -> int:
            return len(independent(senses_in(tree, self._sums), LANES))

        widest = max(term.arguments, key=width)
        node = Voltage(self._node_at(self._sums.of(widest), source))
        return Call(term.function, tuple(node if x == widest else x for x in term.arguments))

    def _join(self, new: Cluster) -> None:
        for n, old in enumerate(self._clusters):
            if not {t for s in old.basis for t in s} & {t for s in new.basis for t in s}:
                continue
            both = Cluster(independent(old.basis + new.basis, LANES), old.formulas + new.formulas)
            if both.size <= LANES and _lanes(both.size) < _lanes(old.size) + _lanes(new.size):
                self._clusters[n] = both
                return
        self._clusters.append(new)

    def _cell(self, cluster: Cluster) -> list[tuple[Port | None, Formula | None]]:
        # A formula that reads the voltage across itself gets a plain port, as a diode does.
        across = [self._across(formula) for formula in cluster.formulas]
        plain = [each for each in across if each and mix_of(each, cluster.basis) is not None]
        basis = independent(plain + cluster.basis, LANES)
        width = _lanes(cluster.size)
        senses = basis + [{}] * (width - len(basis))
        placed: dict[int, Formula] = {}
        for sense, formula in zip(across, cluster.formulas, strict=True):
            if sense in basis:
                placed.setdefault(basis.index(sense), formula)
        rest = [each for each in cluster.formulas if all(each is not x for x in placed.values())]
        placed |= zip([n for n in range(width) if n not in placed], rest, strict=False)

        cell: list[tuple[Port | None, Formula | None]] = []
        for lane, sense in enumerate(senses):
            if here := placed.get(lane):
                readings = [PORTS[lane ^ n] for n in range(len(basis))]
                amps = in_terms_of(here.amps, basis, readings, self._sums)
                cell.append((self._port(sense, here), Formula(amps, here.through, here.source)))
            elif sense:
                cell.append((Port(*self._nodes(sense, cluster.formulas[0].source), False), None))
            else:
                cell.append((None, None))
        return cell

    def _port(self, sense: Sense, formula: Formula) -> Port:
        if sense and sense == self._across(formula):
            return Port(*formula.through)
        source = formula.source
        plus, minus = self._name(source), self._name(source)
        self._add("E", source, (plus, GROUND, *self._nodes(sense, source)), ONE)
        ammeter = self._add("V", source, (minus, GROUND), ZERO)
        self._add("F", source, formula.through, ONE, ammeter)
        return Port(plus, minus)

    def _nodes(self, sense: Sense, source: Part) -> Nodes:
        """Two nodes with that voltage between them."""
        ends = {weight: term.plus for term, weight in sense.items() if isinstance(term, Voltage)}
        if len(ends) == len(sense) and all(abs(weight) == 1 for weight in ends):
            by_sign = {int(weight): node for weight, node in ends.items()}
            return by_sign.get(1, GROUND), by_sign.get(-1, GROUND)
        volts: Sum = {term: Number(float(weight)) for term, weight in sense.items()}
        return self._node_at(volts, source), GROUND

    def _across(self, formula: Formula) -> Sense:
        return sense_of(Voltage(*formula.through), self._sums) or {}

    def _add(
        self, kind: str, source: Part, nodes: tuple[str, ...], value: Expression, *refers_to: str
    ) -> str:
        part = Part(kind, self._name(source), nodes, value, refers_to=refers_to, place=source.place)
        self._wiring.parts.append(part)
        return part.name

    def _name(self, source: Part) -> str:
        return f"{source.name}#{next(self._serials)}"


def _lanes(ports: int) -> int:
    return ports if ports <= 2 else LANES
