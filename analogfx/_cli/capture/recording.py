"""`analogfx capture signal` and `analogfx capture record`: the recordings for a fit."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..._errors import RunError, UsageError
from ..._programs import shell_word
from ..._text import printable
from ..device_options import DeviceOptions, device_options, open_or_wait
from ..exits import signals_as_exits

if TYPE_CHECKING:
    from ..._capture.record.loop import Loop, Take

WARNING = """\
Take off your headphones and turn your speakers down: the test signal is LOUD.
It reaches full scale, on {outputs}."""


@click.command()
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(path_type=Path),
    metavar="FILE",
    required=True,
    help="A new file, such as dry.wav.",
)
@click.option(
    "--rate",
    type=click.IntRange(8_000, 384_000),
    default=48_000,
    metavar="HZ",
    help="The sample rate.  [default: 48000]",
)
def signal(path: Path, rate: int) -> None:
    """Write the test signal, to play through a unit from a DAW."""
    from ..._capture.record.procedure import mono_info, write_mono
    from ..._capture.signal.score import SECONDS, VERSION, make_signal
    from ..._files.formats import choose_encoding, subtypes_for
    from ..._host.signals import catching_stop_signals

    if path.is_dir() or not path.suffix:
        raise UsageError(f"{path}: Give the name of a file, such as {path / 'dry.wav'}.")
    if os.path.lexists(path):
        raise UsageError(f"{path} exists, and is never overwritten. Give another name.")
    if "PCM_24" not in subtypes_for(path):
        raise UsageError(f"{path}: A lossy format would change the signal. Use .wav or .flac.")
    audio = make_signal(rate)
    with catching_stop_signals():
        write_mono(path, audio, rate, choose_encoding(path, mono_info(rate)))
    _say(f"Wrote {path}: test signal {VERSION}, {SECONDS:g} s at {rate / 1000:g} kHz.")
    _say("It reaches full scale: take off your headphones and turn your speakers down.")
    _say("Play it through the unit, record the return as wet.wav, and type:")
    _say(_fit_command(path, path.with_name("wet.wav"), Path("my-unit.yaml")))


@click.command()
@click.option(
    "-o",
    "folder",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    required=True,
    help="Where dry.wav and wet.wav go.",
)
@device_options("N", "The input that the unit's output is plugged into.")
def record(
    folder: Path,
    devices: DeviceOptions,
) -> None:
    """Play the test signal through a unit, and record what returns.

    Plug output 1 of the interface into the unit, and the unit into input 1. Switch off the
    interface's direct monitoring. It takes about 45 seconds, and is loud.
    """
    from ..._capture.record.loop import Loop
    from ..._capture.record.procedure import free_paths, save_take
    from ..._host.signals import fill_closed_streams

    fill_closed_streams()
    request = replace(devices.request(), one_clock=True)
    if len(request.input_channels) > 1:
        raise UsageError("A capture is recorded in mono: give --input-channels one number.")
    with signals_as_exits(), free_paths(folder) as paths:
        driver, _ = open_or_wait(devices.backend, request)
        with driver, Loop(driver) as loop:
            channel = request.input_channels[0] + 1
            _say(f"{driver.description}, {loop.rate_hz / 1000:g} kHz, return on input {channel}.")
            if driver.notice:
                _say(driver.notice)
            _warn_and_wait(request.output_channels or (0, 1))
            _check_level(loop)
            take = _record_with_bar(loop)
        save_take(take, *paths)
    _report(take, *paths)


def _warn_and_wait(channels: tuple[int, ...]) -> None:
    numbers = " and ".join(str(channel + 1) for channel in channels)
    outputs = f"outputs {numbers}" if len(channels) > 1 else f"output {numbers}"
    click.secho(WARNING.format(outputs=outputs), bold=True, err=True)
    if sys.stdin and sys.stdin.isatty():
        click.echo("Press Enter to start, or Ctrl-C to stop. ", nl=False, err=True)
        if not sys.stdin.readline():
            raise KeyboardInterrupt


def _check_level(loop: "Loop") -> None:
    from ..._capture.record.checks import FAINT_DB
    from ..._capture.record.procedure import check_level

    _say("Checking the level...")
    level_db = check_level(loop)
    advice = " That is low: more input gain would give less noise." if level_db < FAINT_DB else ""
    _say(f"The return peaks at {level_db:.1f} dBFS.{advice}")


def _record_with_bar(loop: "Loop") -> "Take":
    from rich.console import Console
    from rich.progress import Progress

    from ..._capture.record.procedure import record_signal

    _say("Recording. Leave the knobs alone.")
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_interactive) as bar:
        task = bar.add_task("", total=1)
        return record_signal(loop, lambda share: bar.update(task, completed=share))


def _report(take: "Take", dry: Path, wet: Path) -> None:
    from ..._capture.record import checks

    delay = checks.delay_frames(take)
    late = "" if delay is None else f", {1000 * delay / take.rate_hz:.1f} ms late"
    _say(f"Wrote {dry} and {wet} (peak {checks.peak_db(take.wet):.1f} dBFS{late}).")
    for doubt in checks.doubts(take):
        click.echo(doubt, err=True)
    if faults := checks.faults(take):
        click.echo("\n".join(faults), err=True)
        raise RunError("This take is kept, but would give a poor capture. Record another.")
    _say("No clipping. To make a preset of it, type:")
    _say(_fit_command(dry, wet, dry.with_name(f"{dry.parent.resolve().name or 'my-unit'}.yaml")))


def _fit_command(dry: Path, wet: Path, preset: Path) -> str:
    paths = [f"./{path}" if str(path).startswith("-") else str(path) for path in (dry, wet, preset)]
    return "  analogfx capture fit --pair {} {} -o {}".format(*map(shell_word, paths))


def _say(line: str) -> None:
    click.echo(printable(line))
