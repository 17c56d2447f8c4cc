"""What `analogfx circuit` lists."""

from collections import Counter
from pathlib import Path

import click

from .._effects.circuit import Circuit, as_set
from .._measure.circuit import trial
from .._models.netlist import bench
from .._models.netlist.parts import GROUND
from .._models.netlist.reduction import reduced
from .tables import print_table

_PREFIXES = {-4: "p", -3: "n", -2: "u", -1: "m", 0: "", 1: "k", 2: "meg", 3: "g"}


def print_circuit(file: Path, effect: Circuit, peak_v: float) -> None:
    circuit = as_set(effect)
    reduction = reduced(circuit)
    load_percent = trial.load_percent(effect, peak_v)
    kinds = Counter(part.kind[0] for part in circuit.netlist.parts if not _is_ours(part.name))
    summary = [
        ("input", circuit.input_node),
        ("output", circuit.output_node),
        ("parts", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())),
        ("unknowns", f"{reduction.unknowns}, for Newton's method"),
        ("load", f"{load_percent:.1f}% of a core, in mono at {trial.PLAYING_RATE_HZ // 1000} kHz"),
    ]
    print_table(summary, str(file), circuit.title)

    knobs = [_knob_row(knob) for knob in circuit.knobs]
    knobs += [_knob_row(knob, "crossfades") for knob in circuit.fixed]
    if knobs:
        print_table(knobs, "Knobs")
    else:
        click.echo("No knobs. A .param would make one.\n")

    volts = [(node, value) for node, value in reduction.bias_volts.items() if "#" not in node]
    volts.sort(key=lambda row: row[0].count("."))
    print_table(
        [(node, f"{round(value, 3) + 0:8.3f} V") for node, value in volts], "Nodes", "at rest"
    )
    supplies = [
        (part.name, f"{1000 * abs(reduction.bias_amps[part.name]):8.3f} mA")
        for part in circuit.netlist.parts
        if part.kind == "V" and GROUND in part.nodes and not _is_ours(part.name)
    ]
    if supplies:
        print_table(supplies, "Supplies", "at rest")


def _is_ours(part_name: str) -> bool:
    return part_name in (bench.SOURCE, "r.source", "r.load")


def _knob_row(knob: bench.Parameter, remark: str = "") -> tuple[str, str, str, str]:
    travel = f"{_short(knob.low)} to {_short(knob.high)}{' log' * knob.logarithmic}"
    value = f"{_short(knob.default)} {knob.unit}".rstrip()
    return knob.name, value, travel, "; ".join(filter(None, [knob.help, remark]))


def _short(value: float) -> str:
    """As a netlist would have it: 0.5, 4.7k, 22n."""
    if value == 0 or 0.01 <= abs(value) < 1000:
        return f"{value:.4g}"
    thousands = int(f"{value:.3e}".partition("e")[2]) // 3
    if thousands not in _PREFIXES:
        return f"{value:.4g}"
    return f"{value / 1000**thousands:.4g}{_PREFIXES[thousands]}"
