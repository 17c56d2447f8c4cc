"""The options that choose a sound card, for every command that opens one with an input."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from .._text import printable

if TYPE_CHECKING:
    from .._host.backends import Backend, Request

MAX_NAME_BYTES = 63  # JACK's limit

Command = Callable[..., None]


@dataclass(frozen=True, kw_only=True)
class DeviceOptions:
    """One field for each option, under the name that click gives it."""

    backend: str
    source: str | None
    sink: str | None
    input_channels: tuple[int, ...] | None
    output_channels: tuple[int, ...] | None
    rate: int | None
    block: int | None
    callback: str
    name: str | None
    exclusive: bool
    no_connect: bool
    wait: bool

    def request(self, **changes: Any) -> "Request":
        """`changes` are the fields that the command itself decides."""
        from .._host.backends import Request

        asked = Request(
            input=self.source,
            output=self.sink,
            input_channels=self.input_channels or (0,),
            output_channels=self.output_channels,
            rate_hz=self.rate,
            block_frames=self.block,
            native=self.callback == "native",
            exclusive=self.exclusive,
            client_name=self.name,
            connect=not self.no_connect,
            wait=self.wait,
        )
        return replace(asked, **changes)


def open_or_wait(
    backend: str, request: "Request", seconds: float | None = None
) -> tuple["Backend", float | None]:
    """The open back end, and what --wait has left of `seconds`. A signal raises WaitStopped."""
    from .._host.backends import open_backend
    from .._host.backends.waiting import wait_for_backend

    if not request.wait:
        return open_backend(backend, request), seconds
    return wait_for_backend(lambda: open_backend(backend, request), _say, seconds)


def _say(line: str) -> None:
    with suppress(OSError):  # the terminal may have hung up
        click.echo(printable(line))


def _parse_channels(
    _: click.Context, __: click.Parameter, text: str | None
) -> tuple[int, ...] | None:
    if text is None:
        return None
    words = [word.strip() for word in text.split(",")]
    if len(words) > 2 or not all(w.isdecimal() and len(w) < 5 and int(w) > 0 for w in words):
        raise click.BadParameter(f'Give one channel or two, from 1, as in 2 or 1,2; not "{text}".')
    return tuple(int(word) - 1 for word in words)


def _parse_output_channels(
    context: click.Context, option: click.Parameter, text: str | None
) -> tuple[int, ...] | None:
    channels = _parse_channels(context, option, text)
    if channels and len(set(channels)) < len(channels):
        raise click.BadParameter(f'Give two different channels, or one for mono; not "{text}".')
    return channels


def _check_name(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    if name is None:
        return None
    if not name.isprintable() or set(name) & set(":/") or not name.strip():
        raise click.BadParameter(f'Give printable text with no ":" or "/", not "{name}".')
    if len(name.encode()) > MAX_NAME_BYTES:
        raise click.BadParameter(f"JACK takes at most {MAX_NAME_BYTES} bytes. Shorten it.")
    return name


def device_options(channels_metavar: str, channels_help: str) -> Callable[[Command], Command]:
    """The command gets them all in one argument, `devices: DeviceOptions`."""
    options = [
        click.option(
            "--backend",
            type=click.Choice(["auto", "jack", "portaudio", "asio", "null"]),
            default="auto",
            help="auto takes a running JACK or PipeWire, else PortAudio. asio is for Windows. "
            "null needs no card.",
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
            "--output-channels",
            metavar="1,2",
            callback=_parse_output_channels,
            help="Two sockets for left and right, or one for mono.  [default: 1,2]",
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
        click.option("--exclusive", is_flag=True, help="On Windows, skip the mixer: less delay."),
        click.option("--no-connect", is_flag=True, help="Leave the JACK ports unconnected."),
        click.option("--wait", is_flag=True, help="Wait for a server or device that is absent."),
    ]

    def add_all(command: Command) -> Command:
        @wraps(command)
        def gathering(**given: Any) -> None:
            ours = {field.name: given.pop(field.name) for field in fields(DeviceOptions)}
            command(devices=DeviceOptions(**ours), **given)

        decorated: Command = gathering
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return add_all
