"""B sources, as csrc/effects/circuit/sources.h runs them."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..expression import TIME, Expression, Name, replace_leaves
from ..expression.program import compile_values


def pack_sources(
    trees: Sequence[Expression], knobs: Sequence[str], ports: Mapping[Expression, int], count: int
) -> bytes:
    """`ports` says which of the `count` ports has each voltage or current."""
    inputs = [f"#{port}" for port in range(count)]

    def named(leaf: Expression) -> Expression:
        return Name(inputs[ports[leaf]]) if leaf in ports else leaf

    program = compile_values(
        [replace_leaves(tree, named) for tree in trees], [*knobs, TIME.name, *inputs]
    )
    results = np.array([len(program.code), len(program.registers), *program.results], np.int64)
    return results.tobytes() + program.registers.tobytes() + program.code.tobytes()
