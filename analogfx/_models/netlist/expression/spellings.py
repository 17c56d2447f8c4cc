"""The operators and functions that people write, in terms of the few primitives."""

import math
from collections.abc import Callable
from enum import Enum
from functools import partial, reduce
from itertools import pairwise

from .errors import ExpressionError
from .functions import OF_ONE
from .tree import ONE, Expression, Number, call

Builder = Callable[..., Expression]


class Dialect(Enum):
    """Simulators disagree on powers of a negative base: what `^`, pow() and pwr() each are."""

    PARAMETER = ("unsigned_power", "real_power", "unsigned_power")  # ngspice's .param and {...}
    SOURCE = ("unsigned_power", "unsigned_power", "signed_power")  # ngspice's B sources
    LTSPICE = ("real_power", "real_power", "unsigned_power")  # and PSpice

    def power(self, spelling: str) -> str:
        return self.value[POWERS[spelling]]


POWERS = {"^": 0, "**": 0, "pow": 1, "pwr": 2}

CONSTANTS = {
    "pi": math.pi,
    "e": math.e,
    "boltz": 1.380649e-23,
    "echarge": 1.602176634e-19,
    "planck": 6.62607015e-34,
    "kelvin": -273.15,
    "true": 1.0,
    "false": 0.0,
}

_REFUSALS = {
    "ddt": "Use the current into a capacitor instead.",
    "idt sdt idtmod": "Use a current source into a capacitor instead.",
    "laplace freq chebyshev": "Build the filter from R, L and C instead.",
    "delay absdelay": "Use the delay effect instead.",
    "rand random white noise": "Leave the noise out.",
    "gauss agauss unif aunif flat mc": "Write the nominal value instead.",
}
REFUSED = {name: advice for names, advice in _REFUSALS.items() for name in names.split()}


def _not(x: Expression) -> Expression:
    return call("==", x, 0)


def _middle(x: Expression, one_end: Expression, other_end: Expression) -> Expression:
    low, high = call("min", one_end, other_end), call("max", one_end, other_end)
    return call("min", call("max", x, low), high)


def _pwl(x: Expression, *points: Expression) -> Expression:
    if len(points) < 4 or len(points) % 2:
        raise ExpressionError("a table needs an input, and then at least two pairs of x and y.")
    pairs = list(zip(points[::2], points[1::2], strict=True))
    xs = [each.value for each in points[::2] if isinstance(each, Number)]
    if len(xs) == len(pairs) and xs[0] > xs[-1]:
        xs.reverse()
        pairs.reverse()
    if any(left >= right for left, right in pairwise(xs)):
        raise ExpressionError("the x values of a table must each be larger than the last.")
    if all(isinstance(each, Number) for each in points):
        return call("lines", x, *(each for pair in pairs for each in pair))
    total = pairs[0][1]
    for n, ((x0, y0), (x1, y1)) in enumerate(pairwise(pairs)):
        along = call("max", x, x0) if n else x
        along = call("min", along, x1) if n < len(pairs) - 2 else along
        total += (along - x0) * ((y1 - y0) / (x1 - x0))
    return total


def _table(x: Expression, *points: Expression) -> Expression:
    """Unlike pwl(), it keeps its last value beyond each end."""
    return _pwl(_middle(x, points[0], points[-2]) if len(points) > 1 else x, *points)


_OF_ONE: dict[str, Builder] = {
    **{name: partial(call, name) for name in OF_ONE},
    **{f"arc{name}": partial(call, f"a{name}") for name in ("sin", "cos", "tan")},
    "(-)": lambda x: -x,
    "!": _not,
    "log": partial(call, "ln"),
    "log10": lambda x: call("ln", x) / math.log(10),
    "sqr": lambda x: x * x,
    "sign": partial(call, "sgn"),
    "round": lambda x: call("sgn", x) * call("floor", call("abs", x) + 0.5),
    "uramp": lambda x: call("max", x, 0),
    "u": lambda x: (call("sgn", x) + 1) / 2,
    "u2": lambda x: _middle(x, Number(0.0), ONE),
    "stp": lambda x: call("<", 0, x),
    "buf": lambda x: call("<", 0.5, x),
    "inv": lambda x: call("<=", x, 0.5),
    "eq0": _not,
    "ne0": lambda x: _not(_not(x)),
    "gt0": lambda x: call("<", 0, x),
    "lt0": lambda x: call("<", x, 0),
    "ge0": lambda x: call("<=", 0, x),
    "le0": lambda x: call("<=", x, 0),
}

_OF_TWO: dict[str, Builder] = {
    **{name: partial(call, name) for name in ("+", "-", "*", "/", "<", "<=", "==", "atan2")},
    "=": partial(call, "=="),
    ">": lambda a, b: call("<", b, a),
    ">=": lambda a, b: call("<=", b, a),
    **dict.fromkeys(("!=", "<>"), lambda a, b: _not(call("==", a, b))),
    **dict.fromkeys(("&&", "&"), lambda a, b: call("?", a, _not(_not(b)), 0)),
    **dict.fromkeys(("||", "|"), lambda a, b: call("?", a, 1, _not(_not(b)))),
    "%": lambda a, b: a - b * call("int", a / b),
    "\\": lambda a, b: call("int", a / b),
    "pwrs": partial(call, "signed_power"),
    "hypot": lambda a, b: call("sqrt", a * a + b * b),
}

CHOICES = ("?", "if", "ternary_fcn")
_OF_THREE: dict[str, Builder] = {"limit": _middle, **dict.fromkeys(CHOICES, partial(call, "?"))}

_OF_MANY: dict[str, Builder] = {
    "min": lambda *each: reduce(partial(call, "min"), each),
    "max": lambda *each: reduce(partial(call, "max"), each),
    "pwl": _pwl,
    "table": _table,
    "tbl": _table,
}

# Each with its count of arguments, or None for two or more.
BUILT_IN: dict[str, tuple[int | None, Builder]] = {
    name: (count, build)
    for count, family in ((1, _OF_ONE), (2, _OF_TWO), (3, _OF_THREE), (None, _OF_MANY))
    for name, build in family.items()
}
