"""PortAudio on ALSA's `pipewire` device, with streams that we link ourselves."""

import json
import os
import threading
from contextlib import suppress
from dataclasses import replace

from ...._errors import RunError, UsageError
from ...engine import Engine
from ...errand import CLOSING_PATIENCE_S, Errand
from ..base import Backend, Request
from ..jack.desktop import PipeWireDesktop
from ..jack.patchbay import Patchbay
from ..jack.router import Router, heard_ports
from ..pipewire.client import USUAL_BLOCK_FRAMES, added_properties
from ..portaudio.backend import PortAudioBackend
from .client import StreamClient

DEVICE = "pipewire"
TENDING_S = 0.1
ROUND_TRIP_BLOCKS = 3
"""The least through the plug-in, of which PortAudio knows only two."""


class NoPlugInError(RunError):
    """PipeWire runs, but there is no way for audio to join it."""


class PlugInBackend(Backend):
    """The session manager would mix a card's sockets, and move us to the speakers when it went."""

    def __init__(self, request: Request, lost: tuple[Router, Patchbay] | None = None) -> None:
        self._asked = request
        self._leaving = threading.Event()
        self._desktop = PipeWireDesktop(request.block_frames)
        try:
            self._join(lost)
        except BaseException:
            self._desktop.close()
            raise

    def start(self, engine: Engine) -> None:
        name = json.dumps(self._streams.name, ensure_ascii=False)
        # One group has one clock, and it must tick even while nothing is linked.
        with added_properties(
            f"node.name = {name}  node.description = {name}  node.group = {name}"
            "  node.autoconnect = false  node.always-process = true"
        ):
            self._audio.start(engine)
        self.notice = self._audio.notice
        self._measure_latency()
        Errand(lambda: self._keep_linking(engine))

    @property
    def running(self) -> bool:
        return self._desktop.connection.alive and self._audio.running

    def close(self) -> None:
        self._leaving.set()
        self._audio.close()
        Errand(self._desktop.close).wait(CLOSING_PATIENCE_S)

    def successor(self) -> Backend:
        return PlugInBackend(replace(self._asked, rate_hz=None), (self._router, self._patchbay))

    def _join(self, lost: tuple[Router, Patchbay] | None) -> None:
        asked, connection = self._asked, self._desktop.connection
        graph = connection.look()
        name = asked.client_name or f"analogfx-{os.getpid()}"
        if graph.node(name):
            raise UsageError(f'PipeWire has a client "{name}". Give another --name.')
        self._streams = StreamClient(connection, name)
        if lost:
            self._router, cables = lost[0], lost[1].cables
            self._router.resume()
        else:
            self._router = Router(asked)
            self._router.begin(self._streams, self._desktop)
            cables = self._router.cables
        self._patchbay = Patchbay(StreamClient, self._streams, cables)
        try:
            self._audio = PortAudioBackend(_on_the_plug_in(asked, graph.rate_hz))
        except UsageError as error:
            raise NoPlugInError(
                "PipeWire is running, but neither its JACK library nor its ALSA plug-in is "
                "installed. On Debian: sudo apt install pipewire-jack"
            ) from error
        self.sample_rate_hz, self.wiring = self._audio.sample_rate_hz, self._audio.wiring
        self.description = f"{name} (PipeWire, through ALSA)"
        self._name_cards()

    def _keep_linking(self, engine: Engine) -> None:
        router, planned = self._router, self._router.cables
        while self._desktop.connection.alive:
            with suppress(RunError):  # the server is busy, or `running` will tell
                self._streams.look()
                router.look(self._streams, self._desktop)
                self._patchbay.replace(planned, router.cables)
                planned = router.cables
                engine.set_mono(router.mono)
                self._patchbay.tend()
                self._name_cards()
            self._measure_latency()
            if self._leaving.wait(TENDING_S):
                return

    def _measure_latency(self) -> None:
        frames = self._asked.block_frames or USUAL_BLOCK_FRAMES
        blocks = ROUND_TRIP_BLOCKS if self._asked.input_channels else 0
        self.latency_s = max(self._audio.latency_s, blocks * frames / self.sample_rate_hz)

    def _name_cards(self) -> None:
        self.unplugged = self._router.labels(self._patchbay.unplugged)
        self.input_name, self.output_name = self._router.input.name, self._router.output_name


def _on_the_plug_in(asked: Request, server_rate_hz: int | None) -> Request:
    return replace(
        asked,
        input=DEVICE if asked.input_channels else None,
        output=DEVICE,
        input_channels=heard_ports(asked.input_channels),
        output_channels=None,
        preferred_rate_hz=server_rate_hz,
        block_frames=asked.block_frames or USUAL_BLOCK_FRAMES,
    )
