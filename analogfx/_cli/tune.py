"""`analogfx tune`: the tuner on its own."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from .device_options import DeviceOptions, device_options, open_or_wait
from .run import reference_option, seconds_option


@click.command()
@device_options("1,2", "The socket to listen to; or two, of which the louder counts.")
@click.option(
    "--play",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Loop an audio file in place of the input. It needs no sound card.",
)
@seconds_option
@click.option("--no-ui", is_flag=True, help="Print lines such as: E2 +3.5 cents 82.57 Hz")
@reference_option
def tune(
    devices: DeviceOptions,
    file: Path | None,
    seconds: float | None,
    no_ui: bool,
    reference_hz: float,
) -> None:
    """Tune a guitar or a bass.

    It sends no sound out, and ignores the output options. q or Ctrl-C stops.
    """
    from .._chain import MAX_RATE_HZ, MIN_RATE_HZ
    from .._host.backends.waiting import WaitStopped
    from .._host.playback.loops import FileLoop
    from .._host.signals import fill_closed_streams
    from .._perform import tuning
    from .._ui import never_blocking

    fill_closed_streams()
    click.get_current_context().find_root().with_resource(never_blocking())
    loop = FileLoop(file, devices.input_channels) if file else None
    backend, request = devices.backend, devices.request(output=None, output_channels=())
    if loop:
        rate_hz = loop.rate_hz if MIN_RATE_HZ <= loop.rate_hz <= MAX_RATE_HZ else None
        backend = "null"
        request = replace(request, input=None, input_channels=(), preferred_rate_hz=rate_hz)
    with suppress(WaitStopped):
        driver, seconds = open_or_wait(backend, request, seconds)
        with driver:
            tuning.tune(driver, loop, seconds, reference_hz, no_ui)
