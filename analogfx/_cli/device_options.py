"""The options that choose a sound card, for every command that opens one with an input."""

from collections.abc import Callable
from typing import TypeVar

import click

MAX_NAME_BYTES = 63  # JACK's limit

Command = TypeVar("Command", bound=Callable[..., None])


def _parse_channels(
    _: click.Context, __: click.Parameter, text: str | None
) -> tuple[int, ...] | None:
    if text is None:
        return None
    words = [word.strip() for word in text.split(",")]
    if len(words) > 2 or not all(w.isdecimal() and len(w) < 5 and int(w) > 0 for w in words):
        raise click.BadParameter(f'Give one channel or two, from 1, as in 2 or 1,2; not "{text}".')
    return tuple(int(word) - 1 for word in words)


def _check_name(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    if name is None:
        return None
    if not name.isprintable() or set(name) & set(":/") or not name.strip():
        raise click.BadParameter(f'Give printable text with no ":" or "/", not "{name}".')
    if len(name.encode()) > MAX_NAME_BYTES:
        raise click.BadParameter(f"JACK takes at most {MAX_NAME_BYTES} bytes. Shorten it.")
    return name


def device_options(channels_metavar: str, channels_help: str) -> Callable[[Command], Command]:
    """Gives backend, source, sink, input_channels, rate, block, callback, name and no_connect."""
    options = [
        click.option(
            "--backend",
            type=click.Choice(["auto", "jack", "portaudio", "null"]),
            default="auto",
            help="auto takes JACK if it is running, else PortAudio. null needs no sound card.",
        ),
        click.option("--input", "source", metavar="DEVICE", help="By number, or part of its name."),
        click.option("--output", "sink", metavar="DEVICE", help="Likewise. See: analogfx devices"),
        click.option(
            "--input-channels",
            metavar=channels_metavar,
            callback=_parse_channels,
            help=f"{channels_help}  [default: 1]",
        ),
        click.option(
            "--rate", type=click.IntRange(8_000, 384_000), metavar="HZ", help="The sample rate."
        ),
        click.option(
            "--block",
            type=click.IntRange(1, 16_384),
            metavar="FRAMES",
            help="Smaller is quicker, larger is safer from dropouts.",
        ),
        click.option(
            "--callback",
            type=click.Choice(["native", "python"]),
            default="native",
            help="native never waits for Python. The samples are the same.",
        ),
        click.option(
            "--name", metavar="CLIENT", callback=_check_name, help="In JACK.  [default: analogfx]"
        ),
        click.option("--no-connect", is_flag=True, help="Leave the JACK ports unconnected."),
    ]

    def add_all(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add_all
