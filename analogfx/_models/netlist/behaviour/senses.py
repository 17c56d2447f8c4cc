"""The fewest linear mixes of voltages and currents that a nonlinear expression needs to read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..expression import ONE, ZERO, Call, Current, Expression, Number, Voltage
from .sums import Sums, added

# The weight of each node's Voltage and each Current. Exact, so that a rank is no matter of taste.
Sense = dict[Expression, Fraction]

OHMS_PER_SENSED_AMP = 1000  # so that a tolerance in volts suits a current too


def sense_of(tree: Expression, sums: Sums) -> Sense | None:
    """What the tree reads, if it is such a mix and a steady offset."""
    sense: Sense = {}
    for term, weight in sums.of(tree).items():
        if isinstance(term, Voltage | Current) and isinstance(weight, Number):
            sense[term] = Fraction(weight.value)
        elif term != ONE:
            return None
    return sense


def senses_in(tree: Expression, sums: Sums) -> list[Sense]:
    found, seen, waiting = [], set(), [tree]
    while waiting:
        if (each := waiting.pop()) in seen:
            continue
        seen.add(each)
        if sense := sense_of(each, sums):
            found.append(_scaled_to_volts(sense))
        elif sense is None and isinstance(each, Call):
            waiting += reversed(each.arguments)
    return found


def _scaled_to_volts(sense: Sense) -> Sense:
    volts = [weight for term, weight in sense.items() if isinstance(term, Voltage)]
    unit = max(volts, key=abs) if volts else max(sense.values(), key=abs) / OHMS_PER_SENSED_AMP
    return {term: weight / unit for term, weight in sense.items()}


def independent(senses: Iterable[Sense], most: int) -> list[Sense]:
    """Those that are no mix of earlier ones. It stops at one more than `most`."""
    basis: list[Sense] = []
    for sense in senses:
        if len(basis) <= most and mix_of(sense, basis) is None:
            basis.append(sense)
    return basis


def mix_of(sense: Sense, basis: Sequence[Sense]) -> list[Fraction] | None:
    """The weights that make `sense` from independent senses, by Gauss-Jordan elimination."""
    columns = [*basis, sense]
    terms = dict.fromkeys(term for column in columns for term in column)
    rows = [[column.get(term, Fraction()) for column in columns] for term in terms]
    solved: list[list[Fraction]] = []
    for k in range(len(basis)):
        pivot = rows.pop(next(n for n, row in enumerate(rows) if row[k]))
        pivot = [each / pivot[k] for each in pivot]
        for row in solved + rows:
            row[:] = [each - row[k] * step for each, step in zip(row, pivot, strict=True)]
        solved.append(pivot)
    return None if any(row[-1] for row in rows) else [row[-1] for row in solved]


def in_terms_of(
    tree: Expression, basis: Sequence[Sense], readings: Sequence[Expression], sums: Sums
) -> Expression:
    """The tree with `readings`, one for each of the basis, as its only voltages and currents."""
    done: dict[Expression, Expression] = {}

    def rewrite(each: Expression) -> Expression:
        if (sense := sense_of(each, sums)) is not None:
            weights = [Number(float(weight)) for weight in mix_of(sense, basis) or ()]
            return added(dict(zip(readings, weights, strict=True))) + sums.of(each).get(ONE, ZERO)
        return (
            Call(each.function, tuple(map(visit, each.arguments)))
            if isinstance(each, Call)
            else each
        )

    def visit(each: Expression) -> Expression:
        if each not in done:
            done[each] = each if isinstance(each, Number) else rewrite(each)
        return done[each]

    return visit(tree)
