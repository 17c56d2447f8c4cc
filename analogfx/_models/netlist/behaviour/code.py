"""Straight-line code for one lane. Gains and offsets wait until an instruction can absorb them."""

from __future__ import annotations

from typing import NamedTuple


class Register(NamedTuple):
    """A port's voltage, or a result: an instruction's value, or the slope that comes with it."""

    step: int  # PORT, or an index into the steps
    part: int = 0  # which port, or 1 for the slope


PORT = -1

Operand = Register | float


class Step(NamedTuple):
    operation: str
    operands: tuple[Operand, ...]
    detail: tuple[float, ...] = ()  # what is no register: a table's points, or an index


class Value(NamedTuple):
    """offset + gain * register."""

    offset: float = 0.0
    gain: float = 0.0
    register: Register | None = None

    def times(self, factor: float) -> Value:
        gain = self.gain * factor
        return Value(self.offset * factor, gain, self.register if gain else None)


NOTHING = Value()


def held_in(register: Register) -> Value:
    return Value(0.0, 1.0, register)


class Code:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._known: dict[Step, Register] = {}

    def emit(self, operation: str, *operands: Operand, detail: tuple[float, ...] = ()) -> Register:
        """The same step is never made twice."""
        if (step := Step(operation, operands, detail)) not in self._known:
            self._known[step] = Register(len(self.steps))
            self.steps.append(step)
        return self._known[step]

    def operand(self, x: Value) -> Operand:
        if x.register is None:
            return x.offset
        return x.register if x == held_in(x.register) else self.emit("fma", *self.fused(x))

    def fused(self, x: Value) -> tuple[Operand, Operand, Operand]:
        """The a, b and c of a * b + c."""
        if x.register is None:
            return 0.0, 0.0, x.offset
        if x.register.step != PORT and self.steps[x.register.step].operation == "fma":
            a, b, c = self.steps[x.register.step].operands
            if c == 0 and x.gain == 1:
                return a, b, x.offset
            if c == 0 and isinstance(a, Register) and isinstance(b, Register) and a.step != b.step:
                # The gain goes on the factor that is ready first, where nothing waits for it.
                return self.emit("fma", min(a, b), x.gain, 0.0), max(a, b), x.offset
        return x.register, x.gain, x.offset

    def add(self, x: Value, y: Value) -> Value:
        offset = x.offset + y.offset
        if x.register is None or y.register is None or x.register == y.register:
            gain = x.gain + y.gain
            return Value(offset, gain, (x.register or y.register) if gain else None)
        a, b, _ = self.fused(Value(0.0, x.gain / y.gain, x.register))
        return Value(offset, y.gain, self.emit("fma", a, b, y.register))

    def multiply(self, x: Value, y: Value) -> Value:
        if x.register is None or y.register is None:
            return y.times(x.offset) if x.register is None else x.times(y.offset)
        (x_gain, a), (y_gain, b) = self.factored(x), self.factored(y)
        return held_in(self.emit("fma", a, b, 0.0)).times(x_gain * y_gain)

    def factored(self, x: Value) -> tuple[float, Operand]:
        """A gain, and what it multiplies."""
        return (x.gain, x.register) if x.register and not x.offset else (1.0, self.operand(x))
