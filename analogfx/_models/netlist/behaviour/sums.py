"""An expression as a weighted sum, which shows what in it is linear."""

from __future__ import annotations

from ..devices.group import LANES
from ..expression import ONE, TIME, ZERO, Call, Expression, Name, Number, Voltage
from ..parts import GROUND

# The weight of each term. A term is ONE, a node's Voltage, a Current, or something nonlinear.
# A weight holds nothing but numbers and knobs.
Sum = dict[Expression, Expression]


# A lane program's inputs: its own port's voltage, and those of the lanes 1, 2 and 3 away by xor.
PORTS = tuple(Name(f"#{offset}") for offset in range(LANES))


class Sums:
    """Remembers its answers, since it is asked about every branch of a tree."""

    def __init__(self) -> None:
        self._known: dict[Expression, Sum] = {}

    def of(self, tree: Expression) -> Sum:
        if tree not in self._known:
            terms = self._expand(tree).items()
            self._known[tree] = {term: weight for term, weight in terms if weight != ZERO}
        return self._known[tree]

    def is_steady(self, tree: Expression) -> bool:
        """Whether only a knob can change it."""
        return self.of(tree).keys() <= {ONE}

    def _expand(self, tree: Expression) -> Sum:
        match tree:
            case Voltage(plus, minus):
                ends = ((plus, 1.0), (minus, -1.0)) if plus != minus else ()
                return {Voltage(node): Number(sign) for node, sign in ends if node != GROUND}
            case Number() | Name() if tree != TIME and tree not in PORTS:
                return {ONE: tree}
            case Call("+" | "-" as sign, (a, b)):
                total = dict(self.of(a))
                for term, weight in self.of(b).items():
                    total[term] = total.get(term, ZERO) + (weight if sign == "+" else -weight)
                return total
            case Call("*", (a, b)) if self.is_steady(a) or self.is_steady(b):
                factor, rest = (a, b) if self.is_steady(a) else (b, a)
                by = self._level(factor)
                return {term: by * weight for term, weight in self.of(rest).items()}
            case Call("/", (a, b)) if self.is_steady(b):
                return {term: weight / self._level(b) for term, weight in self.of(a).items()}
            case Call(function, arguments) if all(map(self.is_steady, arguments)):
                return {ONE: Call(function, tuple(map(self._level, arguments)))}
        return {tree: ONE}

    def _level(self, steady: Expression) -> Expression:
        return self.of(steady).get(ONE, ZERO)


def added(terms: Sum) -> Expression:
    """In pairs, which keeps the tree shallow."""
    each = [weight * term for term, weight in terms.items()] or [ZERO]
    while len(each) > 1:
        each = [sum(each[n : n + 2], ZERO) for n in range(0, len(each), 2)]
    return each[0]
