"""Each lane's steps as one C `routine`: see csrc/effects/circuit/expression/lane_machine.h.

Formulas whose steps differ only in their constants run as one, each in its own lane.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..devices.group import LANES
from ..expression import ExpressionError
from ..expression.program import OPERATIONS
from .code import PORT, Register, Step

LANE_REGISTERS = 1024
AMPS_REGISTER = LANES  # after the ports, and followed by its derivatives
FIRST_CONSTANT = AMPS_REGISTER + 1 + LANES
MOST_POINTS = 0xFFFF
BYTES_PER_LANES = 8 * LANES

_OWN = "fma reciprocal reciprocal_root softplus ramp_power input give window climb"
_CODES = {name: code for code, name in enumerate([*OPERATIONS, *_OWN.split()])}

# Roughly how long a result takes, where an fma takes 1.
_DELAYS = {"sqrt": 3, "reciprocal": 3, "reciprocal_root": 3, "exp": 4, "ln": 4, "tanh": 6}
_DELAYS |= dict.fromkeys(("softplus", "ramp_power", "signed_power", "unsigned_power"), 7)

Constant = tuple[float, ...]  # a value for each lane


class _Row(NamedTuple):
    step: Step
    operands: list[Register | Constant]  # a Register counts rows, not steps
    start: int  # when its operands are ready


def routine(by_lane: Mapping[int, Sequence[Step]]) -> bytes:
    rows = _rows(by_lane)
    constants = dict.fromkeys(
        x for row in rows for x in row.operands if not isinstance(x, Register)
    )
    constant_at = {constant: FIRST_CONSTANT + n for n, constant in enumerate(constants)}
    first_result = FIRST_CONSTANT + len(constants)

    def register(x: Register | Constant) -> int:
        if isinstance(x, Register):
            return x.part if x.step == PORT else first_result + 2 * x.step + x.part
        return constant_at[x]

    code = []
    points: list[float] = []
    # What can start first goes first, so that the processor overlaps the formulas.
    for n, (step, operands, _) in sorted(enumerate(rows), key=lambda each: each[1].start):
        to, read = first_result + 2 * n, [register(x) for x in operands]
        if step.operation == "give":
            to = int(step.detail[0])
        elif step.operation == "lines":
            read += len(points), len(step.detail) // 2
            points += step.detail
        else:
            read += map(int, step.detail)
        code.append([_CODES[step.operation], to, *read, 0, 0][:5])
    if first_result + 2 * len(rows) > LANE_REGISTERS or len(points) > MOST_POINTS:
        raise ExpressionError("the formula is too long to play. Split it between several sources.")
    head = aligned(struct.pack("=3I", len(constants), len(points), len(code)))
    numbers = np.array([*(value for constant in constants for value in constant), *points], float)
    return aligned(head + numbers.tobytes() + np.array(code, np.uint16).tobytes())


def aligned(data: bytes) -> bytes:
    return data + bytes(-len(data) % BYTES_PER_LANES)


def _rows(by_lane: Mapping[int, Sequence[Step]]) -> list[_Row]:
    alike: dict[tuple[object, ...], dict[int, Sequence[Step]]] = {}
    for lane, steps in by_lane.items():
        alike.setdefault(tuple(map(_shape, steps)), {})[lane] = steps
    rows: list[_Row] = []
    for lanes in alike.values():
        first = len(rows)
        for steps_at_once in zip(*lanes.values(), strict=True):
            operands = list(_operands(dict(zip(lanes, steps_at_once, strict=True)), first))
            earlier = [rows[x.step] for x in operands if isinstance(x, Register) and x.step != PORT]
            ready = (row.start + _DELAYS.get(row.step.operation, 1) for row in earlier)
            rows.append(_Row(steps_at_once[0], operands, max(ready, default=0)))
    return rows


def _shape(step: Step) -> tuple[object, ...]:
    return step.operation, step.detail, *(isinstance(x, Register) and x for x in step.operands)


def _operands(by_lane: Mapping[int, Step], first_row: int) -> Iterator[Register | Constant]:
    """An idle lane's constants are 0, which also keeps it from giving a result."""
    for alike in zip(*(step.operands for step in by_lane.values()), strict=True):
        if isinstance(x := alike[0], Register):
            yield x if x.step == PORT else Register(first_row + x.step, x.part)
        else:
            values = {
                n: x for n, x in zip(by_lane, alike, strict=True) if not isinstance(x, Register)
            }
            yield tuple(values.get(lane, 0.0) for lane in range(LANES))
