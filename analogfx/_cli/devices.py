"""`analogfx devices`: what --input and --output can name."""

from typing import TYPE_CHECKING

import click

from .._errors import RunError
from .._text import printable

if TYPE_CHECKING:
    from .._host.backends.pipewire.graph import Graph

HEADING = f"{'#':>3}  {'in':>3}  {'out':>3}  {'Hz':>6}  name (system)"


@click.command()
@click.option("--asio", is_flag=True, help="On Windows, the drivers for --backend asio.")
def devices(asio: bool) -> None:
    """List the sound devices."""
    from .._host.backends.jack.library import jackd_is_running
    from .._host.backends.pipewire.connection import look_once

    graph = None if asio or jackd_is_running() else look_once()
    rows = _pipewire_rows(graph) if graph else []
    try:
        rows += _portaudio_rows(asio, with_defaults=not rows)
    except RunError:
        if not rows:  # PipeWire's cards can do without PortAudio
            raise
    if not rows:
        click.echo("No sound device was found. `analogfx demo` and `render` work without one.")
        return
    click.echo("\n".join([HEADING, *rows]))
    options = "--backend asio, and --input" if asio else "--input and --output"
    click.echo(f"\nGive {options} a number, or part of a name.")


def _pipewire_rows(graph: "Graph") -> list[str]:
    from .._host.backends.pipewire.graph import CLASSES

    rows = []
    for node in graph.nodes:
        ways = [way for way in CLASSES if node.sockets(way)]
        if not ways:
            continue
        has_twin = any(n.label == node.label and n != node for w in ways for n in graph.devices(w))
        label = f"{node.label} ({node.name})" if has_twin else node.label
        counts = len(node.sockets("input")), len(node.sockets("output"))
        default_for = tuple(way for way in ways if graph.default(way) == node)
        rows.append(_row("", counts, graph.rate_hz, f"{label} (PipeWire)", default_for))
    return rows


def _portaudio_rows(asio: bool, with_defaults: bool) -> list[str]:
    from .._host.backends.portaudio import library
    from .._host.backends.portaudio.devices import each_card_once, list_devices
    from .._host.backends.portaudio.windows import asio_drivers

    sounddevice = library.load(asio)
    try:
        found = library.ask(lambda: list_devices(sounddevice), library.NO_ANSWER)
    finally:
        library.release(sounddevice)
    return [
        _row(
            str(device.number),
            (device.channels["input"], device.channels["output"]),
            device.rate_hz,
            device.label,
            device.default_for if with_defaults else (),
        )
        for device in (asio_drivers(found) if asio else each_card_once(found))
    ]


def _row(
    number: str,
    channels: tuple[int, int],
    rate_hz: float | None,
    label: str,
    default_for: tuple[str, ...],
) -> str:
    rate = f"{rate_hz:.0f}" if rate_hz else ""
    default = f"  <- default {' and '.join(default_for)}" if default_for else ""
    return f"{number:>3}  {channels[0]:3}  {channels[1]:3}  {rate:>6}  {printable(label)}{default}"
