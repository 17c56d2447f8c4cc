"""What each operator and function of a resolved tree means, on numbers."""

import math
import operator
from bisect import bisect_right
from collections.abc import Callable


def _real_power(base: float, exponent: float) -> float:
    """The real part, which for a whole exponent is the ordinary power."""
    size = math.pow(abs(base), exponent)
    return size * math.cos(math.pi * (exponent % 2)) if base < 0 else size


def _sign(x: float) -> float:
    return (x > 0) - (x < 0)


def _pwl(x: float, *points: float) -> float:
    """Straight lines through the points, which carry on beyond both ends."""
    xs, ys = points[::2], points[1::2]
    n = bisect_right(xs, x, 1, len(xs) - 1)
    return ys[n - 1] + (x - xs[n - 1]) * (ys[n] - ys[n - 1]) / (xs[n] - xs[n - 1])


_MATHS = "sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh floor ceil"

OF_ONE: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in _MATHS.split()},
    "ln": math.log,
    "abs": abs,
    "sgn": _sign,
    "nint": round,
    "int": math.trunc,
}

OF_TWO: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "min": min,
    "max": max,
    "atan2": lambda y, x: math.atan2(y + 0.0, x + 0.0),  # adding 0 takes the sign off -0
    "unsigned_power": lambda base, exponent: math.pow(abs(base), exponent),
    "signed_power": lambda base, exponent: _sign(base) * math.pow(abs(base), exponent),
    "real_power": _real_power,
}

PRIMITIVES: dict[str, Callable[..., float]] = {
    **OF_ONE,
    **OF_TWO,
    "?": lambda condition, yes, no: yes if condition else no,
    "lines": _pwl,
}
