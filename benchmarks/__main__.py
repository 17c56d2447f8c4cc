"""Every figure of speed beside its limit. The exit status is 1 if one is missed."""

import argparse
import platform

from analogfx._chain import Processor

from .changes import bypassed, preset_change
from .display import display
from .pedals import loading, rocking
from .responses import spread
from .rows import PEDALS, ROWS
from .speed import speed
from .startup import startup
from .steadiness import blocks, channels, inputs, knobs, silence

PARTS = {
    part.__name__: part
    for part in (
        speed,
        blocks,
        spread,
        silence,
        inputs,
        knobs,
        rocking,
        channels,
        bypassed,
        preset_change,
        startup,
        loading,
        display,
    )
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    choices = f"parts ({', '.join(PARTS)}) and rows ({', '.join(ROWS)}; or pedals)"
    parser.add_argument("only", nargs="*", help=f"{choices}; all of a kind if none is named")
    parser.add_argument("--rounds", type=int, default=11, help="runs to take the best of (11)")
    options = parser.parse_intermixed_args()
    if "pedals" in options.only:
        options.only = [*PEDALS, *(word for word in options.only if word != "pedals")]
    if unknown := set(options.only) - {*PARTS, *ROWS}:
        parser.error(f"{min(unknown)} is not among the {choices}.")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1.")
    parts, rows = (
        [name for name in kind if name in options.only] or list(kind) for kind in (PARTS, ROWS)
    )

    kernels = Processor([]).instruction_set
    print(f"Stereo, 48 kHz, best of {options.rounds}, {platform.machine()}, {kernels} kernels")
    print(f"{'Figure':>33}{'Limit':>7}{'Aim':>5}")
    missed = False
    for part in map(PARTS.get, parts):
        print(part.__doc__)
        for figure in part(rows, options.rounds):
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


raise SystemExit(main())
