"""Resolved trees as code for the machine in csrc/effects/circuit/expression/program.h."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .errors import ExpressionError
from .tree import Call, Expression, Name, evaluate

MAX_REGISTERS = 20_000

_IN_ORDER = """
    + - * / < <= == min max ? abs sgn sqrt exp ln tanh unsigned_power signed_power real_power
    lines sin cos tan asin acos atan atan2 sinh cosh asinh acosh atanh floor ceil nint int
"""
OPERATIONS = {name: code for code, name in enumerate(_IN_ORDER.split())}


@dataclass(frozen=True, eq=False)
class Program:
    code: NDArray[np.uint16]  # a row for each `instruction`
    registers: NDArray[np.float64]  # how they start. The knobs go into the first ones
    results: tuple[int, ...]  # the register that holds each tree's value


def compile_values(trees: Iterable[Expression], knobs: Sequence[str]) -> Program:
    """One program for values that depend on knobs. What they share is worked out once."""
    registers = [0.0] * len(knobs)
    where: dict[Expression, int] = {Name(name): n for n, name in enumerate(knobs)}
    code: list[list[int]] = []

    def store(*values: float) -> int:
        registers.extend(values)
        if len(registers) > MAX_REGISTERS:
            raise ExpressionError(f"the knobs' formulas have over {MAX_REGISTERS} terms in all.")
        return len(registers) - len(values)

    def place(tree: Expression) -> int:
        if tree in where:
            return where[tree]
        if isinstance(tree, Call):
            if tree.function == "lines":
                x, *points = tree.arguments
                operands = [place(x), store(*map(evaluate, points)), len(points) // 2]
            else:
                operands = [*map(place, tree.arguments), 0, 0][:3]
            where[tree] = store(0)
            code.append([OPERATIONS[tree.function], where[tree], *operands])
        else:
            where[tree] = store(evaluate(tree))
        return where[tree]

    results = tuple(map(place, trees))
    return Program(np.array(code, np.uint16).reshape(-1, 5), np.array(registers), results)
