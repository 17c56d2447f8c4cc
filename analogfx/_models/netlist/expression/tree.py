"""An expression as an immutable tree. Arithmetic on trees makes trees, with constants folded."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from .errors import ExpressionError
from .functions import PRIMITIVES

MAX_DEPTH = 120
MAX_TERMS = 5000  # with every parameter and .func written out


class Expression:
    depth = 1
    terms = 1

    def __add__(self, other: Operand) -> Expression:
        return call("+", self, other)

    def __radd__(self, other: float) -> Expression:
        return call("+", other, self)

    def __sub__(self, other: Operand) -> Expression:
        return call("-", self, other)

    def __rsub__(self, other: float) -> Expression:
        return call("-", other, self)

    def __mul__(self, other: Operand) -> Expression:
        return call("*", self, other)

    def __rmul__(self, other: float) -> Expression:
        return call("*", other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return call("/", self, other)

    def __rtruediv__(self, other: float) -> Expression:
        return call("/", other, self)

    def __neg__(self) -> Expression:
        return call("*", -1, self)


Operand = Expression | float


@dataclass(frozen=True)
class Number(Expression):
    value: float


@dataclass(frozen=True)
class Name(Expression):
    """A parameter, or `time`."""

    name: str


@dataclass(frozen=True)
class Voltage(Expression):
    plus: str
    minus: str = "0"


@dataclass(frozen=True)
class Current(Expression):
    """The current that flows into a part's first node."""

    source: str


@dataclass(frozen=True)
class Call(Expression):
    """An operator or function: as it was written, or once resolved, one of PRIMITIVES."""

    function: str
    arguments: tuple[Expression, ...]
    depth: int = field(init=False, repr=False, compare=False)
    terms: int = field(init=False, repr=False, compare=False)
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        vars(self).update(
            depth=1 + max((each.depth for each in self.arguments), default=0),
            terms=1 + sum(each.terms for each in self.arguments),
            _hash=hash((self.function, self.arguments)),
        )
        if self.depth > MAX_DEPTH:
            raise too_deep()
        if self.terms > MAX_TERMS:
            raise too_long()

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Call, (self.function, self.arguments)  # a hash holds only in its own process


TIME = Name("time")
ZERO = Number(0.0)
ONE = Number(1.0)


def too_deep() -> ExpressionError:
    return ExpressionError(f"the expression is over {MAX_DEPTH} operations deep. Simplify it.")


def too_long() -> ExpressionError:
    return ExpressionError(f"written out, the expression has over {MAX_TERMS} terms. Simplify it.")


def as_tree(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else Number(float(operand))


def call(function: str, *operands: Operand) -> Expression:
    """One of PRIMITIVES, worked out as far as its arguments are known."""
    arguments = tuple(map(as_tree, operands))
    values = [each.value for each in arguments if isinstance(each, Number)]
    if len(values) == len(arguments):
        return Number(_worked_out(function, values))
    match function, arguments:
        case ("+", [Number(0), x]) | ("+" | "-", [x, Number(0)]):
            return x
        case ("*", [Number(1), x]) | ("*" | "/", [x, Number(1)]):
            return x
        case "*", [Number(0), _] | [_, Number(0)]:
            return ZERO
        case "/", [_, Number(0)]:
            raise ExpressionError("the expression divides by zero.")
        case "?", [Number(condition), yes, no]:
            return yes if condition else no
    return Call(function, arguments)


def _worked_out(function: str, values: list[float]) -> float:
    try:
        if math.isfinite(result := float(PRIMITIVES[function](*values))):
            return result
    except (ArithmeticError, ValueError):
        pass
    shown = [f"{value:g}" for value in values]
    if function.endswith("_power"):
        function = "^"
    written = f"{function}({', '.join(shown)})" if function[0].isalpha() else function.join(shown)
    raise ExpressionError(f"{written} has no finite value.")


def leaves(tree: Expression) -> Iterator[Expression]:
    """Each Name, Voltage and Current, once, from left to right."""
    seen, waiting = set(), [tree]
    while waiting:
        if (each := waiting.pop()) not in seen:
            seen.add(each)
            if isinstance(each, Call):
                waiting += reversed(each.arguments)
            elif not isinstance(each, Number):
                yield each


def names(tree: Expression) -> tuple[str, ...]:
    return tuple(leaf.name for leaf in leaves(tree) if isinstance(leaf, Name))


def replace_leaves(tree: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """A resolved tree with `change` made to each Name, Voltage and Current, and folded."""
    done: dict[Expression, Expression] = {}

    def visit(each: Expression) -> Expression:
        if not isinstance(each, Call):
            return each if isinstance(each, Number) else change(each)
        if each not in done:
            if each.function == "?" and isinstance(condition := visit(each.arguments[0]), Number):
                done[each] = visit(each.arguments[1 if condition.value else 2])
            else:
                done[each] = call(each.function, *map(visit, each.arguments))
        return done[each]

    return visit(tree)


def substitute(tree: Expression, values: Mapping[str, Operand]) -> Expression:
    """Names that are not among the values stay free."""
    return replace_leaves(
        tree, lambda leaf: as_tree(values.get(leaf.name, leaf)) if isinstance(leaf, Name) else leaf
    )


def evaluate(tree: Expression, values: Mapping[str, float] | None = None) -> float:
    if isinstance(result := substitute(tree, values or {}), Number):
        return result.value
    leaf = next(leaves(result))
    what = f'"{leaf.name}"' if isinstance(leaf, Name) else "a voltage or current"
    raise ExpressionError(f"this value must be a constant, but it depends on {what}.")
