"""`analogfx run`: play live."""

import math
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from .._errors import PresetError, RunError
from .._text import printable
from . import calls
from .device_options import DeviceOptions, device_options, open_or_wait
from .messages import print_warnings
from .options import preset_argument, set_option

if TYPE_CHECKING:
    from .._control import Desk
    from .._host.recorder.recorder import Recorder

MAX_SECONDS = 1e9
LOWEST_REFERENCE_HZ, HIGHEST_REFERENCE_HZ = 380, 500


def _check_seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and (math.isnan(seconds) or not 0 < seconds <= MAX_SECONDS):
        raise click.BadParameter(f"{seconds:g} is not a length of time. Try 10, or 0.5.")
    return seconds


def _check_reference(_: click.Context, __: click.Parameter, hz: float) -> float:
    if not LOWEST_REFERENCE_HZ <= hz <= HIGHEST_REFERENCE_HZ:
        raise click.BadParameter(
            f"Give the pitch of A4, from {LOWEST_REFERENCE_HZ} to {HIGHEST_REFERENCE_HZ} Hz; "
            f"not {hz:g}."
        )
    return hz


def _parse_trim(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    from .._control.inlet.memory import TRIM
    from .._presets import parse_value

    try:
        return float(parse_value(TRIM, "The trim", text))
    except PresetError as error:
        raise click.BadParameter(str(error)) from None


seconds_option = click.option(
    "--seconds", type=float, metavar="S", callback=_check_seconds, help="Stop after this long."
)
reference_option = click.option(
    "--reference",
    "reference_hz",
    type=float,
    default=440,
    show_default=True,
    metavar="HZ",
    callback=_check_reference,
    help="The tuner's A4.",
)


@click.command()
@preset_argument("presets", metavar="PRESET...", nargs=-1, required=True)
@device_options("1,2", "One channel, heard on both outputs, or two for stereo.")
@click.option(
    "--input-db",
    metavar="DB",
    callback=_parse_trim,
    help="Trim the input, ahead of every preset.  [default: what the g key last found, or 0]",
)
@click.option("--virtual-mic", is_flag=True, help="Be a microphone for calls. Needs PipeWire.")
@click.option("--monitor", is_flag=True, help="With --virtual-mic, play to the output as well.")
@click.option(
    "--play",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Loop an audio file in place of the input.",
)
@click.option(
    "--record",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the output to a new WAV file.",
)
@click.option("--record-dry", is_flag=True, help="Record the input too, in a second file.")
@click.option("--midi", metavar="PORT", help="A MIDI input outside JACK, by part of its name.")
@click.option(
    "--midi-channel",
    type=click.IntRange(1, 16),
    metavar="N",
    help="Obey this MIDI channel only.",
)
@click.option("--osc", metavar="[HOST:]PORT", help="Take OSC, on 127.0.0.1 unless HOST is given.")
@reference_option
@seconds_option
@click.option("--no-ui", is_flag=True, help="Print a status line now and then, without meters.")
@set_option
def run(
    presets: tuple[str, ...],
    devices: DeviceOptions,
    input_db: float | None,
    virtual_mic: bool,
    monitor: bool,
    file: Path | None,
    record: Path | None,
    record_dry: bool,
    midi: str | None,
    midi_channel: int | None,
    osc: str | None,
    reference_hz: float,
    seconds: float | None,
    no_ui: bool,
    overrides: tuple[str, ...],
) -> None:
    """Play the audio input through a preset, with meters.

    PRESET is a path, or a name from `analogfx presets`. Give several to step through them.
    While it plays, ? lists the keys and q or Ctrl-C stops.
    """
    from .._chain import MAX_RATE_HZ, MIN_RATE_HZ
    from .._control import Desk, Source
    from .._host.backends.waiting import WaitStopped
    from .._host.playback.loops import FileLoop
    from .._host.recorder.recorder import Recorder
    from .._host.signals import fill_closed_streams
    from .._perform.session import Session, play
    from .._ui import never_blocking

    fill_closed_streams()
    # The root's context also lasts while an error is printed.
    click.get_current_context().find_root().with_resource(never_blocking())
    recorder = Recorder(record, record_dry)
    desk = Desk(presets, overrides, recorder, input_db)
    print_warnings(dict.fromkeys(text for preset in desk.presets for text in preset.warnings))
    on_screen = not no_ui and sys.stdout and sys.stdout.isatty()
    if on_screen:  # the display will hide those
        desk.show_warnings(desk.presets[0])
    desk.midi_channel = midi_channel
    desk.tuner.reference_hz = reference_hz
    loop = FileLoop(file, devices.input_channels) if file else None
    print_warnings(loop.warnings if loop else ())
    own_rate_hz = loop.rate_hz if loop and MIN_RATE_HZ <= loop.rate_hz <= MAX_RATE_HZ else None
    request = devices.request(preferred_rate_hz=own_rate_hz)
    if loop:
        request = replace(request, input_channels=())
    if virtual_mic or monitor:
        request = calls.request_for_a_call(request, devices.backend, virtual_mic, monitor)
    with suppress(WaitStopped), ExitStack() as stack:
        sources: list[Source] = []
        if osc is not None:
            from .._control.osc.server import Osc

            sources.append(stack.enter_context(Osc(osc)))
        port = None
        if midi is not None:
            from .._control.midi.port import MidiPort

            sources.append(port := stack.enter_context(MidiPort(midi, devices.wait)))
        if virtual_mic:
            driver, seconds = calls.open_for_a_call(devices.backend, request, seconds, stack)
        else:
            driver, seconds = open_or_wait(devices.backend, request, seconds)
            stack.enter_context(driver)
        stack.callback(_list_unsaved, desk)
        stack.callback(_finish_recording, recorder)
        if record:
            recorder.start()
        if virtual_mic and not on_screen:
            print_warnings([calls.WARNING])  # as a status, it would wait behind any other news
        warning = calls.WARNING if virtual_mic and on_screen else ""
        session = Session(
            desk, driver, recorder=recorder, loop=loop, seconds=seconds, message=warning
        )
        play(session, sources, no_ui, more_midi=port.take if port else None)
    if recorder.failed:
        raise RunError("A recording was cut short.")


def _list_unsaved(desk: "Desk") -> None:
    for line in desk.farewells():
        click.echo(printable(line))


def _finish_recording(recorder: "Recorder") -> None:
    recorder.close()
    while message := recorder.poll():
        click.echo(printable(message))
