"""The formulas of one group of lanes, as a C `behaviour`: see expression/behaviour.h."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping

from ..expression import Expression, ExpressionError
from .calculus import Calculus
from .code import NOTHING, PORT, Code, Register, Step
from .guards import KNEE_AMPS, KNEE_VOLTS, climbs, ports_of, windows
from .idioms import streamlined
from .routine import AMPS_REGISTER, BYTES_PER_LANES, aligned, routine
from .sums import PORTS, Sums
from .wiring import Formula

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
        response, limiter = routine(responses), routine(limits)
    except ExpressionError as error:
        source = max(formulas.values(), key=lambda each: each.amps.terms).source
        raise source.place.error(f"{source.name}: {error}") from None
    climbing = any(step.operation == "climb" for steps in limits.values() for step in steps)
    head = aligned(struct.pack("=2I", BYTES_PER_LANES + len(response), climbing))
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
            calculus.code.emit("give", *given, detail=(AMPS_REGISTER + n,))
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
