"""Rewrites a formula in the operations that the lane machine does fastest, and without overflow.

It adds softplus, reciprocal, reciprocal_root and ramp_power, and leaves no division, real_power,
sinh or cosh.
"""

from __future__ import annotations

import math

from ..expression import ONE, ZERO, Call, Expression, Number, call
from .sums import Sums

MOST_MULTIPLICATIONS = 8  # for a whole power


def streamlined(tree: Expression) -> Expression:
    sums = Sums()
    done: dict[Expression, Expression] = {}

    def visit(each: Expression) -> Expression:
        if not isinstance(each, Call) or sums.is_steady(each):
            return each
        if each not in done:
            done[each] = _rewritten(Call(each.function, tuple(map(visit, each.arguments))), sums)
        return done[each]

    return visit(tree)


def _rewritten(tree: Call, sums: Sums) -> Expression:
    match tree.function, tree.arguments:
        case "/", [a, Call("sqrt", (b,))] if not sums.is_steady(b):
            return a * Call("reciprocal_root", (b,))
        case "/", [a, b]:
            return a * (1 / b if sums.is_steady(b) else Call("reciprocal", (b,)))
        case "sinh", [x]:
            return 0.5 * (call("exp", x) - call("exp", -x))
        case "cosh", [x]:
            return 0.5 * (call("exp", x) + call("exp", -x))
        case "ln", [x]:
            return _softplus(x, sums) or tree
        case "+", [Call("max", (x, Number(0))), Call("softplus", (y,))] if y == -call("abs", x):
            return Call("softplus", (x,))
        case "unsigned_power" | "signed_power" | "real_power", [base, exponent]:
            return _power(tree.function, base, exponent)
    return tree


def _softplus(x: Expression, sums: Sums) -> Expression | None:
    """ln(a + b e^y) = ln(a) + softplus(y + ln(b / a))."""
    terms = dict(sums.of(x))
    match terms.pop(ONE, ZERO), list(terms.items()):
        case Number(a), [(Call("exp", (y,)), Number(b))] if a > 0 and b > 0:
            return Call("softplus", (y + (math.log(b) - math.log(a)),)) + math.log(a)
    return None


def _power(function: str, base: Expression, exponent: Expression) -> Expression:
    match base, exponent:
        case Call("max", (x, Number(0)) | (Number(0), x)), Number(power) if power > 0 and power % 1:
            return Call("ramp_power", (x, exponent))
        case _, Number(power) if power in range(1, MOST_MULTIPLICATIONS + 1) and base.terms < 100:
            odd = power % 2 == 1
            if function == ("unsigned_power" if odd else "signed_power"):
                return _multiplied(base, int(power) - 1) * call("abs", base)
            return _multiplied(base, int(power))
    if function != "real_power":
        return Call(function, (base, exponent))
    turned = call("?", call("<", base, 0), call("cos", math.pi * exponent), 1)
    return Call("unsigned_power", (base, exponent)) * turned


def _multiplied(x: Expression, times: int) -> Expression:
    half = _multiplied(x, times // 2) if times > 1 else ONE
    return half * half * (x if times % 2 else ONE)
