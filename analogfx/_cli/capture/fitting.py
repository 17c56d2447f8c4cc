"""`analogfx capture fit`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import click

from ..._programs import shell_word
from ..._text import printable
from ..exits import signals_as_exits
from ..outputs import check_output, check_plot

_PATH = click.Path(readable=False, path_type=Path)


@click.command()
@click.option(
    "--pair",
    "paths",
    type=_PATH,
    nargs=2,
    multiple=True,
    required=True,
    metavar="DRY WET",
    help="What went into the unit, and what came out. Repeatable, at the same settings.",
)
@click.option(
    "-o", "--output", type=_PATH, required=True, metavar="PRESET.yaml", help="The preset to write."
)
@click.option("--plot", type=_PATH, metavar="FILE.png", help="Draw the curve and the envelopes.")
@click.option("--force", is_flag=True, help="Replace outputs that exist. Never replaces an input.")
def fit(paths: tuple[tuple[Path, Path], ...], output: Path, plot: Path | None, force: bool) -> None:
    """Make a preset from recordings of a compressor.

    They can be of the test signal or of music, and need not line up or share a format.
    """
    from ..._presets.library import SUFFIXES

    inputs = [path for pair in paths for path in pair]
    check_output(output, SUFFIXES, inputs, force)
    if plot:
        check_plot(plot, inputs, force)
    with signals_as_exits():
        _fit(paths, output, plot, force)


def _fit(
    paths: tuple[tuple[Path, Path], ...], output: Path, plot: Path | None, force: bool
) -> None:
    from ..._capture.fit import report
    from ..._capture.fit import stages as fitting
    from ..._capture.fit.holdout import audition, takes_of
    from ..._capture.fit.pairs import load_pairs
    from ..._files.staging import make_folder_for, staged

    pairs = load_pairs(paths)
    takes = takes_of(pairs)
    for pair, take in zip(pairs, takes, strict=True):
        _say([report.describe_pair(pair, take)])
        _warn(pair.warnings)
    with _progress() as progress:
        fitted = fitting.fit(takes, pairs[0].rate_hz, progress)
    make_folder_for(output)
    with staged(output, overwrite=force) as file:
        file.write(report.preset_text(output.stem, pairs, fitted).encode())
    each_pair = zip(pairs, takes, fitted.delays_frames, fitted.offsets_db, strict=True)
    auditions = [audition(output, *each) for each in each_pair]
    _say(["", *report.score_lines(auditions), "", *report.coverage_lines(fitted.coverage)])
    _warn([*report.gain_warnings(pairs, fitted.offsets_db), *report.doubts(auditions)])
    _say([f"Wrote {output}. Play it with: analogfx run {shell_word(output)}"])
    if plot:
        from ..._capture.fit.plot import draw

        make_folder_for(plot)
        with staged(plot, overwrite=force) as file:
            draw(fitted, auditions, file, plot.suffix[1:].lower())
        _say([f"Drew {plot}"])


@contextmanager
def _progress() -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal, and elsewhere a line for each stage."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}")
    bar = progress.Progress(*columns, console=console, transient=True)
    task = bar.add_task("", total=1)

    def show(stage: str, share: float) -> None:
        if not console.is_interactive and stage != bar.tasks[0].description:
            click.echo(f"{share:4.0%} {stage}", err=True)
        bar.update(task, description=stage, completed=share)

    with bar if console.is_interactive else nullcontext():
        yield show


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(printable(line))


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        click.secho(printable(f"Warning: {line}"), fg="yellow", err=True)
