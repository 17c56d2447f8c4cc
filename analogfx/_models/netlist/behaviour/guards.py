"""Finds where a formula would throw Newton's method off, for the step limiter to watch.

A window is a steep stretch between two flat ones, as in tanh or limit(): steps would hop from one
flat to the other for ever. A climb is an exponential, which a step would overshoot by far.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..expression import ONE, ZERO, Call, Expression, Number, call, evaluate, leaves
from .sums import PORTS, Sums, added

MOST_WINDOWS = 12
KNEE_AMPS = 1e-3
KNEE_VOLTS = 10.0
UNKNOWN_WIDTH = 1e-3
STRAIGHT_ENOUGH = 0.02  # of the argument of any of these:
_BENDS = ("exp", "softplus", "sin", "cos", "tan")


class Tolerance(NamedTuple):
    """A Newton step is the last if it is under so many volts plus a share of the voltage."""

    volts: float
    share: float

    def tightest(self, other: Tolerance) -> Tolerance:
        return Tolerance(min(self.volts, other.volts), min(self.share, other.share))


LOOSEST = Tolerance(1e-3, 2e-3)
UNKNOWN_SCALE = Tolerance(1e-6, 2e-3)


def climbs(tree: Expression, knee: float, sums: Sums) -> Iterator[Expression]:
    """Exponents, each less its value where the formula reaches `knee`."""
    for term, weight in sums.of(tree).items():
        own_knee = knee / abs(weight.value) if isinstance(weight, Number) else 1.0
        match term:
            case Call("exp", (x,)):
                yield x - math.log(min(max(own_knee, 1), 1e90))
            case Call("*" | "?" | "max", arguments) if not any(map(_divides_by_exp, arguments)):
                for each in dict.fromkeys(arguments):
                    yield from climbs(each, own_knee, sums)


def windows(tree: Expression, sums: Sums) -> list[Expression]:
    """Measures that run from -1 to 1 across each window."""
    found: list[Expression] = []
    corners: dict[Expression, set[float]] = defaultdict(set)
    for each in _calls(tree):
        found += _windows_of(each)
        if corner := _corner(each):
            _note_corner(corner, corners, sums)
    for x, places in corners.items():
        found += (_between(x, Number(low), Number(high)) for low, high in pairwise(sorted(places)))
    return [each for each in dict.fromkeys(found) if ports_of(each)][:MOST_WINDOWS]


def tolerances(tree: Expression) -> Iterator[tuple[int, Tolerance]]:
    """How well each port must be known, so that a tangent is as good as the curve."""
    sums, calls = Sums(), _calls(tree)
    bends = [each.arguments[0] for each in calls if each.function in _BENDS] + windows(tree, sums)
    scaled = [each for measure in bends for each in _tolerances_of(measure, sums)]
    yield from scaled
    for port in ports_of(tree) - {port for port, _ in scaled}:
        yield port, UNKNOWN_SCALE
    for corner in filter(None, map(_corner, calls)):
        yield from _tolerances_of(corner, sums)


def _tolerances_of(measure: Expression, sums: Sums) -> Iterator[tuple[int, Tolerance]]:
    terms = sums.of(measure)
    for term, weight in terms.items():
        if term in PORTS and isinstance(weight, Number):
            gain = abs(weight.value)
            # Where a bend lies far from 0 V, a share of the voltage could span all of it.
            offset = terms.get(ONE, ZERO)
            known = isinstance(offset, Number) and terms.keys() <= {term, ONE}
            distance = abs(evaluate(offset)) if known else gain
            volts = min(max(STRAIGHT_ENOUGH / gain, 1e-10), LOOSEST.volts)
            share = min(STRAIGHT_ENOUGH / max(distance, 1), LOOSEST.share)
            yield PORTS.index(term), Tolerance(volts, share)


def _corner(tree: Call) -> Expression | None:
    """What is 0 where the function has a corner or a step."""
    if tree.function in ("min", "max", "<", "<="):
        return tree.arguments[0] - tree.arguments[1]
    return tree.arguments[0] if tree.function in ("abs", "sgn", "softplus", "ramp_power") else None


def ports_of(tree: Expression) -> set[int]:
    return {PORTS.index(leaf) for leaf in leaves(tree) if leaf in PORTS}


def _windows_of(tree: Call) -> list[Expression]:
    match tree.function, tree.arguments:
        case "tanh" | "atan" | "asinh", [x]:
            return [x]
        case "min" | "max", [Call("min" | "max" as inner, pair), end] | [
            end,
            Call("min" | "max" as inner, pair),
        ] if inner != tree.function:
            return [_between(x, other, end) for x, other in (pair, pair[::-1]) if other != end]
        case "lines", [x, *points]:
            values = list(map(evaluate, points))
            lines = pairwise(zip(values[::2], values[1::2], strict=True))
            low, high = max(lines, key=lambda p: abs((p[1][1] - p[0][1]) / (p[1][0] - p[0][0])))
            return [_between(x, Number(low[0]), Number(high[0]))]
        case "reciprocal", [divisor]:  # as in 1 / (1 + e^x) and x / (1 + |x|)
            return [
                each.arguments[0] for each in _calls(divisor) if each.function in ("exp", "abs")
            ]
        case "*", [x, Call("reciprocal" | "reciprocal_root", (divisor,))] if ports_of(
            x
        ) <= ports_of(divisor):
            return [x / UNKNOWN_WIDTH]  # as in x / sqrt(1 + x^2)
        case "signed_power", [x, Number(power)] if power < 1:
            return [x / UNKNOWN_WIDTH]
    return []


def _between(x: Expression, one_end: Expression, other_end: Expression) -> Expression:
    return (x - 0.5 * (one_end + other_end)) / (
        0.5 * call("max", call("abs", other_end - one_end), 1e-30)
    )


def _note_corner(zero_there: Expression, corners: dict[Expression, set[float]], sums: Sums) -> None:
    terms = dict(sums.of(zero_there))
    offset = terms.pop(ONE, ZERO)
    unit = next(iter(terms.values()), None)
    if isinstance(offset, Number) and isinstance(unit, Number):
        x = added({term: weight / unit for term, weight in terms.items()})
        corners[x].add(-offset.value / unit.value)


def _divides_by_exp(tree: Expression) -> bool:
    divisors = (each for each in _calls(tree) if each.function == "reciprocal")
    return any(each.function == "exp" for divisor in divisors for each in _calls(divisor))


def _calls(tree: Expression) -> list[Call]:
    found: dict[Call, None] = {}
    waiting = [tree]
    while waiting:
        if isinstance(each := waiting.pop(), Call) and each not in found:
            found[each] = None
            waiting += each.arguments
    return list(found)
