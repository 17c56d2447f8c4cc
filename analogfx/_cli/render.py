"""`analogfx render`."""

import click

from .exits import signals_as_exits
from .messages import print_error, print_warnings
from .options import preset_argument, set_option


@click.command()
@preset_argument("preset")
@click.argument(
    "inputs",
    metavar="INPUT...",
    nargs=-1,
    required=True,
    type=click.Path(readable=False, allow_dash=True),
)
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="FILE_OR_FOLDER",
    help="A file, whose suffix picks the format; a folder; or - for a piped WAV.",
)
@click.option(
    "--track",
    type=click.IntRange(min=1),
    metavar="N",
    help="Which audio track to take.  [default: 1]",
)
@click.option(
    "--subtype",
    metavar="TYPE",
    help="The output's samples, such as PCM_16, PCM_24 or FLOAT.  [default: as the input]",
)
@click.option(
    "--bitrate",
    "bitrate_kbps",
    type=click.IntRange(min=1),
    metavar="KBPS",
    help="Of lossy output, in kb/s, such as 192.  [default: about the input's]",
)
@click.option(
    "--loudness",
    "loudness_lufs",
    type=float,
    metavar="LUFS",
    help="Bring each file to this integrated loudness, such as -16.",
)
@click.option(
    "--peak",
    "peak_dbtp",
    type=float,
    metavar="DBTP",
    help="Limit the true peak to this.  [default: -1 with --loudness]",
)
@click.option(
    "--tail",
    "tail_s",
    type=float,
    metavar="SECONDS",
    help="How much to add at the end.  [default: as long as the chain's echoes ring]",
)
@click.option(
    "--channels",
    type=click.IntRange(1, 8),
    metavar="N",
    help="2 lets a mono file become stereo, and 1 mixes down.  [default: as the input]",
)
@click.option(
    "--jobs",
    "workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many files to render at once.  [default: one for each core]",
)
@click.option("--force", is_flag=True, help="Replace outputs that exist. Never replaces an input.")
@set_option
def render(
    preset: str,
    inputs: tuple[str, ...],
    output: str,
    track: int | None,
    subtype: str | None,
    bitrate_kbps: int | None,
    loudness_lufs: float | None,
    peak_dbtp: float | None,
    tail_s: float | None,
    channels: int | None,
    workers: int | None,
    force: bool,
    overrides: tuple[str, ...],
) -> None:
    """Process audio files, or folders of them, through a preset. An INPUT of - is a piped WAV.

    The output has the input's rate, channels and bit depth, and is lined up with it. It is as long
    as the input, plus any echoes that ring on.
    Reports the peak and loudness before and after, and the most gain reduction.
    """
    from .._presets import load_preset
    from .._render import Batch, Goal, Result, Settings
    from .._render.plan import input_path, left_out, plan
    from .._render.progress import Bars
    from .._render.report import report

    loaded = load_preset(preset, overrides)
    print_warnings(loaded.warnings)
    settings = Settings(
        effects=loaded.effects,
        track=track,
        subtype=subtype,
        bitrate_kbps=bitrate_kbps,
        force=force,
        tail_s=tail_s,
        channels=channels,
        goal=Goal.of(loudness_lufs, peak_dbtp),
    )
    jobs, passed_over = plan([input_path(name) for name in inputs], output, settings)
    failures = {}
    done = 0
    with signals_as_exits(), Bars(len(jobs)) as bars, Batch(jobs, settings, workers) as batch:
        for path in passed_over:
            bars.say(left_out(path), "yellow")
        for outcome in batch.outcomes():
            if outcome is None:
                bars.show(batch.running.copy(), done)
                continue
            done += 1
            job, result = outcome
            if not isinstance(result, Result):
                failures[job] = result
                continue
            for line in report(result):
                bars.say(line)
            for warning in result.warnings:
                bars.say(f"Warning: {warning}", "yellow")
    if len(jobs) > 1:
        failed = f"; {len(failures)} failed:" if failures else "."
        click.echo(f"Rendered {len(jobs) - len(failures)} of {len(jobs)} files{failed}", err=True)
    for job in filter(failures.__contains__, jobs):
        print_error(failures[job])
    if failures:
        raise click.exceptions.Exit(1)
