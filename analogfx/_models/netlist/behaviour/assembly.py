"""The formulas of one group of lanes, as a C `behaviour`: see expression/behaviour.h.

Formulas whose code differs only in its constants run as one, each in its own lane.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping

import numpy as np

from ..expression import Expression, ExpressionError
from ..expression.program import OPERATIONS
from .calculus import Calculus
from .code import NOTHING, PORT, Code, Register, Step
from .guards import KNEE_AMPS, KNEE_VOLTS, climbs, ports_of, windows
from .idioms import streamlined
from .sums import PORTS, Sums
from .wiring import LANES, Formula

LANE_REGISTERS = 1024
FIRST_CONSTANT = LANES + 1 + LANES  # after the ports, the current and its derivatives
BYTES_PER_LANES = 8 * LANES

_OWN = "fma reciprocal softplus ramp_power input give window climb"
_OPERATIONS = {name: code for code, name in enumerate([*OPERATIONS, *_OWN.split()])}
_ENDS = ("give", "window", "climb")


def assemble(formulas: Mapping[int, Formula], inputs: list[Expression]) -> tuple[bytes, int]:
    """`formulas` are by lane. Also gives the farthest that one reads, by xor of lanes."""
    responses, limits = {}, {}
    for lane, formula in formulas.items():
        try:
            tree = streamlined(formula.amps)
            knee = KNEE_VOLTS if formula.source.kind == "BV" else KNEE_AMPS
            responses[lane], limits[lane] = _response(tree, inputs), _limits(tree, knee, inputs)
        except ExpressionError as error:
            raise formula.source.place.error(f"{formula.source.name}: {error}") from None
    try:
        response, limiter = _routine(responses), _routine(limits)
    except ExpressionError as error:
        source = max(formulas.values(), key=lambda each: each.amps.terms).source
        raise source.place.error(f"{source.name}: {error}") from None
    climbing = any(step.operation == "climb" for steps in limits.values() for step in steps)
    head = struct.pack("=2I24x", BYTES_PER_LANES + len(response), climbing)
    reach = max(max(ports_of(each.amps), default=0) for each in formulas.values())
    return head + response + limiter, reach


def _response(tree: Expression, inputs: list[Expression]) -> list[Step]:
    calculus = Calculus(inputs)
    results = [calculus.value(tree), *(calculus.slope(tree, port) for port in PORTS)]
    for n, result in enumerate(results):
        if result != NOTHING:
            given = (
                (result.register, result.gain, result.offset)
                if result.register
                else (result.offset, 1.0, 0.0)
            )
            calculus.code.emit("give", *given, detail=(LANES + n,))
    return _needed(calculus.code)


def _limits(tree: Expression, knee: float, inputs: list[Expression]) -> list[Step]:
    calculus, sums = Calculus(inputs), Sums()
    for kind, measures in ("climb", climbs(tree, knee, sums)), ("window", windows(tree, sums)):
        for measure in measures:
            if lanes := sum(1 << offset for offset in ports_of(measure)):
                gain, register = calculus.code.factored(calculus.value(streamlined(measure)))
                calculus.code.emit(kind, register, gain, detail=(lanes,))
    return _needed(calculus.code)


def _needed(code: Code) -> list[Step]:
    """Without the steps that nothing reads."""
    wanted = {n for n, step in enumerate(code.steps) if step.operation in _ENDS}
    for n in reversed(range(len(code.steps))):
        if n in wanted:
            wanted.update(_read_by(code.steps[n]))
    index = {PORT: PORT} | {old: new for new, old in enumerate(sorted(wanted))}

    def moved(step: Step) -> Step:
        operands = (
            Register(index[x.step], x.part) if isinstance(x, Register) else x for x in step.operands
        )
        return step._replace(operands=tuple(operands))

    return [moved(code.steps[n]) for n in sorted(wanted)]


def _read_by(step: Step) -> Iterable[int]:
    return (x.step for x in step.operands if isinstance(x, Register) and x.step != PORT)


def _shape(steps: list[Step]) -> tuple[object, ...]:
    return tuple(
        (operation, detail, *(x if isinstance(x, Register) else None for x in operands))
        for operation, operands, detail in steps
    )


def _routine(by_lane: Mapping[int, list[Step]]) -> bytes:
    """A C `routine`."""
    alike: dict[tuple[object, ...], dict[int, list[Step]]] = {}
    for lane, steps in by_lane.items():
        alike.setdefault(_shape(steps), {})[lane] = steps

    constants: dict[tuple[float, ...], int] = {}
    points: list[float] = []
    rows: list[tuple[Step, list[int | Register]]] = []
    for lanes in alike.values():
        first = len(rows)
        for n, step in enumerate(next(iter(lanes.values()))):
            operands: list[int | Register] = []
            for k, x in enumerate(step.operands):
                if isinstance(x, Register):
                    operands.append(x.part if x.step == PORT else Register(first + x.step, x.part))
                else:
                    each = (
                        lanes[lane][n].operands[k] if lane in lanes else 0.0
                        for lane in range(LANES)
                    )
                    row = tuple(value for value in each if not isinstance(value, Register))
                    operands.append(FIRST_CONSTANT + constants.setdefault(row, len(constants)))
            if step.operation == "lines":
                operands += len(points), len(step.detail) // 2
                points += step.detail
            elif step.operation != "give":
                operands += map(int, step.detail)
            rows.append((step, operands))

    first_result = FIRST_CONSTANT + len(constants)
    if first_result + 2 * len(rows) > LANE_REGISTERS or len(points) > 0xFFFF:
        raise ExpressionError("the formula is too long to play. Split it between several sources.")
    code = []
    for n, (step, operands) in enumerate(rows):
        to = int(step.detail[0]) if step.operation == "give" else first_result + 2 * n
        read = [x if isinstance(x, int) else first_result + 2 * x.step + x.part for x in operands]
        code.append([_OPERATIONS[step.operation], to, *read, 0, 0][:5])
    data = struct.pack("=3I20x", len(constants), len(points), len(code))
    data += np.array(list(constants), float).tobytes() + np.array(points, float).tobytes()
    data += np.array(code, np.uint16).tobytes()
    return data + bytes(-len(data) % BYTES_PER_LANES)
