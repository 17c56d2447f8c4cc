"""`analogfx measure`."""

import math
from contextlib import nullcontext
from pathlib import Path

import click

from .._errors import UsageError
from .._text import printable
from .candidates import override_candidates
from .exits import signals_as_exits
from .messages import print_warnings
from .options import preset_argument, set_option
from .outputs import check_plot


@click.command()
@preset_argument("presets", metavar="PRESET...", nargs=-1, required=True)
@click.option(
    "--vary",
    multiple=True,
    shell_complete=override_candidates,
    metavar="ID.PARAM=A,B...",
    help="Overlay several values of one control, as in pultec.low_boost=0,5,10.",
)
@set_option
@click.option(
    "--level",
    "level_db",
    type=click.FloatRange(-60, 0),
    default=-10.0,
    metavar="DBFS",
    help="The peak of the tone for attack, release and harmonics.  [default: -10]",
)
@click.option(
    "--rate",
    "rate_hz",
    type=click.IntRange(8_000, 384_000),
    default=48_000,
    metavar="HZ",
    help="The sample rate.  [default: 48000]",
)
@click.option(
    "--channel",
    type=click.Choice(["left", "right", "side"]),
    default="left",
    help="The output to read. Both inputs get the signal; for side, in opposite polarity.  "
    "[default: left]",
)
@click.option("--json", "wants_json", is_flag=True, help="Print the numbers, not the charts.")
@click.option(
    "--plot",
    type=click.Path(readable=False, path_type=Path),
    metavar="FILE.png",
    help="Also draw the charts, as PNG, SVG or PDF.",
)
@click.option("--force", is_flag=True, help="Replace the plot if it exists.")
def measure(
    presets: tuple[str, ...],
    vary: tuple[str, ...],
    overrides: tuple[str, ...],
    level_db: float,
    rate_hz: int,
    channel: str,
    wants_json: bool,
    plot: Path | None,
    force: bool,
) -> None:
    """Show what a preset does to test signals.

    Draws the frequency response, the static curve, attack and release, and the harmonics, with
    latency and load. Several presets are overlaid.
    """
    from rich.console import Console

    from .._effects.interface import warnings_of
    from .._measure import document, terminal
    from .._measure.bench import Conditions
    from .._measure.subjects import subjects_of
    from .._measure.suite import measure_all

    if math.isnan(level_db):
        raise UsageError("--level must be a number from -60 to 0.")
    if len(vary) > 1:
        raise UsageError("--vary takes one control. Fix the others with --set.")
    subjects = subjects_of(presets, overrides, vary[0] if vary else None)
    effects = (effect for subject in subjects for effect in subject.effects)
    print_warnings(dict.fromkeys(text for effect in effects for text in warnings_of(effect)))
    if plot:
        check_plot(plot, [], force)
    conditions = Conditions(rate_hz, level_db, channel)
    console = Console(stderr=True)
    with console.status("Measuring", spinner="line") if console.is_interactive else nullcontext():
        measurements = measure_all(subjects, conditions)
    if plot:  # first, so that a reader who closes the pipe does not lose it
        from .._files.staging import make_folder_for, staged
        from .._measure.plot import draw

        make_folder_for(plot)
        with signals_as_exits(), staged(plot, overwrite=force) as file:
            draw(measurements, conditions, file, plot.suffix[1:].lower())
        click.echo(printable(f"Drew {plot}"), err=True)
    if wants_json:
        click.echo(document.as_json(measurements, conditions))
    else:
        terminal.show(measurements, conditions)
