"""A formula's value and its derivatives by each port, as code."""

from __future__ import annotations

from collections.abc import Callable

from ..expression import Call, Expression, Number, call, evaluate
from .code import NOTHING, PORT, Code, Register, Value, held_in
from .idioms import streamlined
from .sums import PORTS, Sums

# The machine has these in vector maths, and gives their slopes with them.
_FAST = ("sqrt", "exp", "ln", "tanh", "softplus", "abs", "reciprocal", "reciprocal_root")
_POWERS = ("unsigned_power", "signed_power", "ramp_power")

# Any other function's derivative by each argument. One that is not here is a staircase.
_SLOPES: dict[str, Callable[..., tuple[Expression, ...]]] = {
    "sin": lambda x: (call("cos", x),),
    "cos": lambda x: (-call("sin", x),),
    "tan": lambda x: (1 + call("tan", x) * call("tan", x),),
    "asin": lambda x: (call("<", x * x, 1) / call("sqrt", 1 - x * x),),
    "acos": lambda x: (-call("<", x * x, 1) / call("sqrt", 1 - x * x),),
    "atan": lambda x: (1 / (1 + x * x),),
    "asinh": lambda x: (1 / call("sqrt", x * x + 1),),
    "acosh": lambda x: (call("<", 1, x) / call("sqrt", x * x - 1),),
    "atanh": lambda x: (call("<", x * x, 1) / (1 - x * x),),
    "atan2": lambda y, x: (x / (x * x + y * y), -y / (x * x + y * y)),
}


class Calculus:
    """`inputs` gains the time and each formula of knobs alone, which the machine is handed."""

    def __init__(self, inputs: list[Expression]) -> None:
        self.code = Code()
        self._inputs = inputs
        self._sums = Sums()
        self._values: dict[Expression, Value] = {}
        self._slopes: dict[tuple[Expression, Expression], Value] = {}

    def value(self, tree: Expression) -> Value:
        if tree not in self._values:
            self._values[tree] = self._value(tree)
        return self._values[tree]

    def slope(self, tree: Expression, port: Expression) -> Value:
        if not isinstance(tree, Call) or self._sums.is_steady(tree):
            return Value(float(tree == port))
        if (tree, port) not in self._slopes:
            self._slopes[tree, port] = self._slope(tree, port)
        return self._slopes[tree, port]

    def _value(self, tree: Expression) -> Value:
        code = self.code
        if isinstance(tree, Number):
            return Value(tree.value)
        if tree in PORTS:
            return held_in(Register(PORT, PORTS.index(tree)))
        if not isinstance(tree, Call) or self._sums.is_steady(tree):
            if tree not in self._inputs:
                self._inputs.append(tree)
            return held_in(code.emit("input", detail=(self._inputs.index(tree),)))
        function, x = tree.function, self.value(tree.arguments[0])
        if function == "lines":
            points = tuple(map(evaluate, tree.arguments[1:]))
            return held_in(code.emit(function, code.operand(x), detail=points))
        if function in _FAST:
            return held_in(code.emit(function, *code.fused(x)))
        others = [self.value(each) for each in tree.arguments[1:]]
        if function in ("+", "-"):
            return code.add(x, others[0].times(1 if function == "+" else -1))
        if function == "*":
            return code.multiply(x, others[0])
        if function in _POWERS:
            a, b = code.fused(x)[:2] if not x.offset else (code.operand(x), 1.0)
            return held_in(code.emit(function, a, b, code.operand(others[0])))
        return held_in(code.emit(function, *map(code.operand, (x, *others))))

    def _slope(self, tree: Call, port: Expression) -> Value:
        code, function, arguments = self.code, tree.function, tree.arguments
        inner = [self.slope(each, port) for each in arguments]
        if all(each == NOTHING for each in inner):
            return NOTHING
        if function in ("+", "-"):
            return code.add(inner[0], inner[1].times(1 if function == "+" else -1))
        if function == "?":
            return self._choice(self.value(arguments[0]), inner[1], inner[2])
        if function in ("min", "max"):
            ordered = arguments if function == "min" else arguments[::-1]
            return self._choice(self.value(Call("<", ordered)), *inner)
        total = NOTHING
        for n, by_port in enumerate(inner):
            if by_port != NOTHING:
                total = code.add(code.multiply(by_port, self._by_argument(tree, n)), total)
        return total

    def _by_argument(self, tree: Call, n: int) -> Value:
        function, arguments = tree.function, tree.arguments
        if function == "*":
            return self.value(arguments[1 - n])
        if function in _POWERS and n == 1:
            return self.value(tree * call("ln", call("max", call("abs", arguments[0]), 1e-100)))
        if function in (*_FAST, *_POWERS, "lines"):
            register = self.value(tree).register
            assert register is not None
            return held_in(register._replace(part=1))
        if function in _SLOPES:
            return self.value(streamlined(_SLOPES[function](*arguments)[n]))
        return NOTHING

    def _choice(self, condition: Value, yes: Value, no: Value) -> Value:
        if yes == no:
            return yes
        return held_in(self.code.emit("?", *map(self.code.operand, (condition, yes, no))))
