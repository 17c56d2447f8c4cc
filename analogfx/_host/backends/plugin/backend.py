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


class NoPlugInError(RunError):
    """PipeWire runs, but there is no way for audio to join it."""


class PlugInBackend(PortAudioBackend):
    """The session manager would mix a card's sockets, and move us to the speakers when it went."""

    def __init__(self, request: Request, lost: tuple[Router, Patchbay] | None = None) -> None:
        self._asked = request
        self._leaving = threading.Event()
        self._tender: Errand[None] | None = None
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
            super().start(engine)
        self._tender = Errand(lambda: self._keep_linking(engine))

    @property
    def running(self) -> bool:
        return self._desktop.connection.alive and super().running

    def close(self) -> None:
        self._leaving.set()
        super().close()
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
            super().__init__(_on_the_plug_in(asked, graph.rate_hz))
        except UsageError as error:
            raise NoPlugInError(
                "PipeWire is running, but neither its JACK library nor its ALSA plug-in is "
                "installed. On Debian: sudo apt install pipewire-jack"
            ) from error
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
            if self._leaving.wait(TENDING_S):
                return

    def _name_cards(self) -> None:
        self.unplugged = self._router.labels(self._patchbay.unplugged)
        self.input_name, self.output_name = self._router.input.name, self._router.output.name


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
