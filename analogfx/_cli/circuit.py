"""`analogfx circuit`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from .._errors import UsageError
from .._text import printable
from .messages import print_warnings
from .pedal_copy import PEDALS, copy_pedal

if TYPE_CHECKING:
    from .._effects.circuit import Circuit


@click.command()
@click.argument("file", type=click.Path(readable=False, path_type=Path))
@click.option("--subcircuit", default="", metavar="NAME", help="Play this subcircuit alone.")
@click.option("--input-node", default="", metavar="NODE", help="The node that the audio drives.")
@click.option("--output-node", default="", metavar="NODE", help="The node that is heard.")
@click.option(
    "--knob",
    "--set",
    "knobs",
    multiple=True,
    metavar="NAME=VALUE",
    help="Turn a knob, as in drive=0.8 or r1=4k7. May be repeated.",
)
@click.option(
    "--source-ohms", metavar="OHMS", help="The resistance behind the input.  [default: 0]"
)
@click.option("--load-ohms", metavar="OHMS", help="The load on the output.  [default: 1meg]")
@click.option(
    "--level",
    "peak_v",
    type=click.FloatRange(1e-4, 1000),
    default=0.3,
    metavar="VOLTS",
    help="The peak of the test signal.  [default: 0.3]",
)
@click.option("--verify", is_flag=True, help="Also run ngspice, and print the difference.")
@click.option(
    "--from",
    "pedal",
    type=click.Choice(PEDALS),
    metavar="PEDAL",
    help="Copy a pedal's netlist to FILE, and print a preset for it.",
)
def circuit(
    file: Path,
    pedal: str | None,
    subcircuit: str,
    input_node: str,
    output_node: str,
    knobs: tuple[str, ...],
    source_ohms: str | None,
    load_ohms: str | None,
    peak_v: float,
    verify: bool,
) -> None:
    """Show a netlist's knobs, bias points and cost.

    FILE is a SPICE netlist. With --verify, exits with 1 if ngspice disagrees.
    """
    from .._effects.circuit import Circuit
    from .._effects.interface import warnings_of, with_value
    from .._measure.circuit import ngspice
    from .circuit_tables import print_circuit

    if pedal:
        copy_pedal(pedal, file)
        return
    if math.isnan(peak_v):
        raise UsageError("--level must be a number of volts.")
    if verify:
        ngspice.program()  # say at once if it is missing
    effect = Circuit(
        netlist=file,  # type: ignore[arg-type]
        subcircuit=subcircuit,
        input_node=input_node,
        output_node=output_node,
        knobs=dict(map(_knob, knobs)),
    )
    for name, ohms in ("source_ohms", source_ohms), ("load_ohms", load_ohms):
        if ohms is not None:
            effect = with_value(effect, name, _number(ohms, f"--{name.replace('_', '-')}"))
    print_warnings(warnings_of(effect))
    print_circuit(file, effect, peak_v)
    if verify and not _verified(effect, peak_v):
        raise click.exceptions.Exit(1)


def _knob(setting: str) -> tuple[str, float]:
    name, equals, value = map(str.strip, setting.partition("="))
    if not (name and equals):
        raise UsageError(f'--knob takes NAME=VALUE, as in drive=0.8, not "{setting}".')
    return name, _number(value, f"--knob {name}")


def _number(text: str, option: str) -> float:
    from .._models.netlist.expression import ExpressionError, number

    try:
        return number(text)
    except ExpressionError:
        raise UsageError(f'{option} needs a number such as 0.8 or 4k7, not "{text}".') from None


def _verified(effect: "Circuit", peak_v: float) -> bool:
    from .._measure.circuit import trial

    result = trial.compare(effect, peak_v)
    verdict = "They agree." if result.agrees else "They disagree."
    lines = [
        f"Difference from ngspice: {result.difference_db:.1f} dB. {verdict}",
        f"Tones of {' and '.join(map(str, trial.TONES_HZ))} Hz swelled to {peak_v:g} V, "
        f"at {trial.CHECKING_RATE_HZ // 1000} kHz, "
        f"compared under {trial.AUDIBLE_HZ // 1000} kHz.",
        f"The output reached {result.peak_v:.3g} V, and {result.ngspice_peak_v:.3g} V in ngspice.",
    ]
    if not result.agrees:
        lines.append(
            f"Agreement is under {trial.AGREES_UNDER_DB} dB. Read any warnings above. "
            "A circuit that oscillates or latches can differ in its timing or its first state."
        )
    for line in lines:
        click.echo(printable(line))
    return result.agrees
