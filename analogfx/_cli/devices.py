"""`analogfx devices`: what --input and --output can name."""

import click

from .._text import printable


@click.command()
def devices() -> None:
    """List the sound devices."""
    from .._host.backends.portaudio import library
    from .._host.backends.portaudio.devices import list_devices

    sounddevice = library.load()
    try:
        found = list_devices(sounddevice)
    finally:
        library.release(sounddevice)
    if not found:
        click.echo("No sound device was found. `analogfx demo` and `render` work without one.")
        return
    click.echo(f"{'#':>3}  {'in':>3}  {'out':>3}  {'Hz':>6}  name (system)")
    for device in found:
        default = f"  <- default {' and '.join(device.default_for)}" if device.default_for else ""
        click.echo(
            f"{device.number:3}  {device.channels['input']:3}  {device.channels['output']:3}  "
            f"{device.rate_hz:6.0f}  {printable(device.label)}{default}"
        )
    click.echo("\nGive --input and --output a number, or part of a name.")
