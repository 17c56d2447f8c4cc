"""Gives a parsed tree its meaning: parameters and .func written out, and constants folded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...._errors import suggest
from .errors import ExpressionError
from .spellings import BUILT_IN, CHOICES, CONSTANTS, POWERS, REFUSED, Dialect
from .tree import (
    MAX_DEPTH,
    MAX_TERMS,
    TIME,
    Call,
    Expression,
    Name,
    Number,
    call,
    too_deep,
    too_long,
)


@dataclass(frozen=True)
class Function:
    """A .func. Its body is parsed but not resolved: it takes the dialect of its caller."""

    parameters: tuple[str, ...]
    body: Expression


def resolve(
    tree: Expression,
    parameters: Mapping[str, Expression] | None = None,
    functions: Mapping[str, Function] | None = None,
    dialect: Dialect = Dialect.PARAMETER,
    probe: Callable[[Expression], Expression] = lambda leaf: leaf,
) -> Expression:
    """The tree in PRIMITIVES alone.

    `parameters` are resolved already: a knob maps to its own Name, and `temper` to a Number.
    They are looked up only when used. `probe` may rename each Voltage and Current.
    """
    steps = 0
    known = {} if parameters is None else parameters
    defined = {} if functions is None else functions

    def visit(each: Expression, local: Mapping[str, Expression], depth: int) -> Expression:
        nonlocal steps
        if (steps := steps + 1) > 2 * MAX_TERMS:
            raise too_long()
        if isinstance(each, Name):
            return local.get(each.name) or _named(each.name, known)
        if not isinstance(each, Call):
            return each if isinstance(each, Number) else probe(each)
        name, written = each.function, each.arguments
        if depth > MAX_DEPTH:
            raise too_deep()
        own = defined.get(name)
        if own is None and name in CHOICES and len(written) == 3:
            condition = visit(written[0], local, depth + 1)
            if isinstance(condition, Number):  # the other branch may well divide by zero
                return visit(written[1 if condition.value else 2], local, depth + 1)
            return call("?", condition, *[visit(x, local, depth + 1) for x in written[1:]])
        if own is None:
            build = _built_in(name, len(written), dialect, defined)
            return build(*[visit(x, local, depth + 1) for x in written])
        _check_count(name, len(own.parameters), len(written))
        arguments = [visit(x, local, depth + 1) for x in written]
        return visit(own.body, dict(zip(own.parameters, arguments, strict=True)), depth + 1)

    return visit(tree, {}, 0)


def _named(name: str, parameters: Mapping[str, Expression]) -> Expression:
    if name in parameters:
        return parameters[name]
    if name in CONSTANTS:
        return Number(CONSTANTS[name])
    if name == TIME.name:
        return TIME
    if name == "hertz":
        raise ExpressionError('"hertz" cannot be played. Build the filter from R, L and C instead.')
    raise ExpressionError(f'no parameter is called "{name}". {suggest(name, parameters)}')


def _built_in(
    name: str, given: int, dialect: Dialect, functions: Mapping[str, Function]
) -> Callable[..., Expression]:
    if name in POWERS:
        _check_count(name, 2, given)
        return lambda base, exponent: call(dialect.power(name), base, exponent)
    if name in REFUSED:
        raise ExpressionError(f"{name}() cannot be played. {REFUSED[name]}")
    if name not in BUILT_IN:
        spelled = sorted(each for each in (*functions, *BUILT_IN, *POWERS) if each[0].isalpha())
        raise ExpressionError(f'no function is called "{name}". {suggest(name, spelled)}')
    count, build = BUILT_IN[name]
    _check_count(name, max(given, 2) if count is None else count, given)
    return build


def _check_count(name: str, count: int, given: int) -> None:
    if given != count:
        raise ExpressionError(f"{name}() takes {count} argument{'s' * (count != 1)}, not {given}.")
