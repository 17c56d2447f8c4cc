"""`analogfx run`: play live."""

import math
from pathlib import Path

import click

from .options import set_option

MAX_SECONDS = 1e9


def _check_seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and (math.isnan(seconds) or not 0 < seconds <= MAX_SECONDS):
        raise click.BadParameter(f"{seconds:g} is not a length of time. Try 10, or 0.5.")
    return seconds


def _parse_channels(
    _: click.Context, __: click.Parameter, text: str | None
) -> tuple[int, ...] | None:
    if text is None:
        return None
    words = [word.strip() for word in text.split(",")]
    if len(words) > 2 or not all(w.isdecimal() and len(w) < 5 and int(w) > 0 for w in words):
        raise click.BadParameter(f'Give one channel or two, from 1, as in 2 or 1,2; not "{text}".')
    return tuple(int(word) - 1 for word in words)


seconds_option = click.option(
    "--seconds", type=float, metavar="S", callback=_check_seconds, help="Stop after this long."
)


@click.command()
@click.argument("preset")
@click.option(
    "--backend",
    type=click.Choice(["auto", "portaudio", "null"]),
    default="auto",
    help="How to reach the sound card. null runs on a clock, without one.",
)
@click.option("--input", "source", metavar="DEVICE", help="By number, or part of its name.")
@click.option("--output", "sink", metavar="DEVICE", help="Likewise. See: analogfx devices")
@click.option(
    "--input-channels",
    metavar="1,2",
    callback=_parse_channels,
    help="One channel, heard on both outputs, or two for stereo.  [default: 1]",
)
@click.option("--rate", type=click.IntRange(8_000, 384_000), metavar="HZ", help="The sample rate.")
@click.option(
    "--block",
    type=click.IntRange(1, 16_384),
    metavar="FRAMES",
    help="Smaller is quicker, larger is safer from dropouts.",
)
@click.option(
    "--play",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Loop an audio file in place of the input.",
)
@seconds_option
@click.option("--no-ui", is_flag=True, help="Print a status line now and then, without meters.")
@set_option
def run(
    preset: str,
    backend: str,
    source: str | None,
    sink: str | None,
    input_channels: tuple[int, ...] | None,
    rate: int | None,
    block: int | None,
    file: Path | None,
    seconds: float | None,
    no_ui: bool,
    overrides: tuple[str, ...],
) -> None:
    """Play the audio input through a preset, with meters.

    PRESET is a path, or a name from `analogfx presets`. Ctrl-C stops.
    """
    from .._chain import MAX_RATE_HZ, MIN_RATE_HZ
    from .._live.backends import Request, open_backend
    from .._live.loops import FileLoop
    from .._live.session import play
    from .._presets import load_preset

    settings = load_preset(preset, overrides)
    loop = FileLoop(file, input_channels) if file else None
    own_rate_hz = loop.rate_hz if loop and MIN_RATE_HZ <= loop.rate_hz <= MAX_RATE_HZ else None
    request = Request(
        input=source,
        output=sink,
        input_channels=() if loop else input_channels or (0,),
        rate_hz=rate,
        preferred_rate_hz=own_rate_hz,
        block_frames=block,
    )
    with open_backend(backend, request) as driver:
        play(settings, driver, loop=loop, seconds=seconds, plain=no_ui)
