"""The two devices that a request means."""

import os
from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from ...._errors import UsageError
from ...errand import patiently
from ..base import Request
from ..jack.library import load_jack
from .devices import (
    ASIO,
    WASAPI,
    Device,
    Direction,
    default_device,
    find_again,
    find_device,
    listing,
    matches,
)
from .windows import asio_drivers


class Ends(NamedTuple):
    """Either may be missing, but not both."""

    source: Device | None
    sink: Device | None

    @property
    def lead(self) -> Device:
        """The one whose clock the chain keeps."""
        device = self.sink or self.source
        assert device
        return device

    def __str__(self) -> str:
        source, lead = self.source, self.lead
        names = f"{source.name} to {lead.name}" if source and source != lead else lead.name
        return f"{names} ({lead.system})"

    def among(self, devices: Sequence[Device]) -> "Ends":
        """The same two, after they have been away. Raises RunError while either still is."""
        source = self.source and find_again(devices, "input", self.source)
        return Ends(source, self.sink and find_again(devices, "output", self.sink))


def choose_ends(devices: Sequence[Device], request: Request) -> Ends:
    if request.asio:
        devices = asio_drivers(devices)
        if len(devices) > 1 and request.input is None and request.output is None:
            raise UsageError(f"Choose an ASIO driver with --input: {listing(devices)}")
    ends = _find_ends(devices, request)
    source, sink = ends
    if source and sink and source.system != sink.system:
        raise UsageError(f"Input {source} and output {sink} must be on the same system.")
    if source and sink and sink.system == ASIO and source != sink:
        raise UsageError(f"ASIO uses one driver for both ends: name {source} or {sink} alone.")
    if request.exclusive and ends.lead.system != WASAPI:
        raise UsageError(
            f"--exclusive needs a WASAPI device, not {ends.lead}. See: analogfx devices"
        )
    if source and sink and source.system == "JACK" and not source.monitor:
        _refuse_monitor_ports(source, request.input_channels)
    return ends


def _find_ends(devices: Sequence[Device], request: Request) -> Ends:
    def default(direction: Direction, partner: Device | None) -> Device:
        driver = partner or (devices[0] if request.asio else None)
        if driver and driver.system == ASIO and driver.channels[direction]:
            return driver
        return default_device(devices, direction, partner)

    source = None
    if request.input is not None:
        outputs = matches(devices, "output", request.output or "")
        source = find_device(devices, "input", request.input, {d.system for d in outputs})
    if request.output_channels == ():
        return Ends(source or default("input", None), None)
    if request.output is None:
        sink = default("output", source)
    else:
        sink = find_device(devices, "output", request.output, [source.system] if source else ())
    return Ends((source or default("input", sink)) if request.input_channels else None, sink)


def _refuse_monitor_ports(source: Device, channels: tuple[int, ...]) -> None:
    """PortAudio shows an output's monitor ports as that same device's inputs."""

    def list_sockets() -> list[str]:
        jack = load_jack()
        try:
            client = jack.Client(f"analogfx-look-{os.getpid()}", no_start_server=True)
        except jack.JackError:
            return []  # the server has just gone, as opening the stream will report
        with closing(client):
            names = [port.name for port in client.get_ports(is_audio=True, is_output=True)]
        owner = f"{source.name}:"
        return [name.removeprefix(owner) for name in names if name.startswith(owner)]

    sockets = patiently(list_sockets, "The JACK server does not answer.")
    if any(name.startswith("monitor") for n, name in enumerate(sockets) if n in channels):
        raise UsageError(
            f'The input of "{source.name}" is only the monitor of its output, which would feed '
            f'back. Choose another, or ask for it: --backend jack --input "{source.name}:monitor"'
        )
