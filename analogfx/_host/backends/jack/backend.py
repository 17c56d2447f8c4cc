"""A client of a JACK server, or of PipeWire. It works in the server's own buffers."""

import threading
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...._errors import RunError, UsageError
from ...._native import lib
from ...engine import MAX_LIVE_CHANNELS, Engine, Wiring
from ...errand import CLOSING_PATIENCE_S, Errand, patiently
from ..base import FALLBACK_NOTICE, Backend, Request, favour_python_callback
from ..latency import believable_latency_s
from ..pipewire.connection import NoPipeWireError
from .callbacks import MidiQueue, NativeCallbacks, Ports, PythonCallback
from .cards import Desktop, NoDesktop
from .desktop import PipeWireDesktop
from .library import NO_SERVER, NoServerError, is_pipewires, load_jack
from .patchbay import Patchbay
from .router import Router, cabled_sockets, heard_ports

USUAL_NAME = "analogfx"
TENDING_S = 0.1
NO_ANSWER = "The JACK server does not answer. Restart it."

_abandoned: list[Backend] = []
"""PipeWire 1.4 crashes on closing a client whose server has died. Its callbacks must stay valid."""


class JackBackend(Backend):
    """Any call to the server may block, so the main thread makes none of them itself."""

    def __init__(
        self, request: Request, lost: tuple[Router, Patchbay] | None = None, jack: Any = None
    ) -> None:
        self._jack = jack or load_jack()  # a jackd that is lost is not replaced by PipeWire
        self._request = request
        self._midi = MidiQueue()
        self._native: NativeCallbacks | None = None
        self._tender: Errand[None] | None = None
        self._closer: Errand[None] | None = None
        self._ending = threading.Event()
        self._chain_frames, self._announced_frames = 0, -1
        self._new_rate_hz: int | None = None
        seen_rate_hz = request.preferred_rate_hz if lost else None
        self._desktop: Desktop = NoDesktop()
        self._client = patiently(lambda: self._join_server(seen_rate_hz), NO_ANSWER)
        try:
            self._name: str = self._client.name
            self.description = f"{self._name} (JACK)"
            self.sample_rate_hz = self._client.samplerate
            channels = request.input_channels
            self.wiring = Wiring(
                heard_ports(channels), MAX_LIVE_CHANNELS, sockets=cabled_sockets(channels)
            )
            self._check_request()
            self._plan_cables(lost)
        except BaseException:
            self.close()
            raise

    def start(self, engine: Engine) -> None:
        self._engine = engine  # the callbacks have only its address
        try:
            patiently(self._activate, NO_ANSWER)
        except self._jack.JackError as error:
            raise RunError(f"JACK refused {self._name}: {error}.") from error
        self._tender = Errand(self._keep_tending)

    @property
    def running(self) -> bool:
        return self._tender is not None and not (self._ending.is_set() or self._tender.wait())

    def take_midi(self) -> list[bytes]:
        return self._midi.take()

    def report_latency(self, frames: int) -> None:
        self._chain_frames = frames

    def close(self) -> None:
        if self._closer is None:
            self._ending.set()
            self._closer = Errand(self._leave_server)
            self._closer.wait(CLOSING_PATIENCE_S)
            favour_python_callback(False)

    def successor(self) -> Backend:
        if self._closer and not self._closer.wait():
            raise RunError(NO_ANSWER)  # and it still has our name
        request = replace(
            self._request, rate_hz=None, preferred_rate_hz=self._new_rate_hz, client_name=self._name
        )
        if not is_pipewires(self._jack):
            request = replace(request, block_frames=None)
        return JackBackend(request, (self._router, self._patchbay), self._jack)

    def _join_server(self, seen_rate_hz: int | None) -> Any:
        class Client(self._jack.Client):  # type: ignore[misc, name-defined]
            def __del__(self) -> None:
                """Closing could hang the exit. `close` does it with a time limit."""

        try:
            if is_pipewires(self._jack):
                self._desktop = PipeWireDesktop(self._request.block_frames, seen_rate_hz)
            return Client(self._request.client_name or USUAL_NAME, no_start_server=True)
        except (self._jack.JackError, NoPipeWireError) as error:
            self._desktop.close()
            raise NoServerError(NO_SERVER) from error

    def _leave_server(self) -> None:
        while self._tender and not self._tender.wait(TENDING_S):
            pass
        if self._desktop.lost_server():
            _abandoned.append(self)
        else:
            self._client.close()
        self._desktop.close()

    def _check_request(self) -> None:
        asked = self._request
        if asked.client_name not in (None, self._name):
            raise UsageError(f'JACK has a client "{asked.client_name}". Give another --name.')
        if asked.rate_hz not in (None, self.sample_rate_hz):
            raise UsageError(
                f"{self.description} cannot run at {asked.rate_hz} Hz: the server runs at "
                f"{self.sample_rate_hz}. Leave out --rate."
            )
        if asked.block_frames not in (None, self._client.blocksize) and not is_pipewires(
            self._jack
        ):
            self.notice = f"JACK sets the block size. Change it: jack_bufsize {asked.block_frames}"

    def _plan_cables(self, lost: tuple[Router, Patchbay] | None) -> None:
        if lost:
            self._router, cables = lost[0], lost[1].cables
            self._router.resume()
        else:
            self._router = Router(self._request)
            self._router.begin(self._client, self._desktop)
            cables = self._router.cables
        self._planned = self._router.cables
        self._patchbay = Patchbay(self._jack, self._client, cables)
        self.input_name, self.output_name = self._router.input.name, self._router.output_name

    def _activate(self) -> None:
        client, numbers = self._client, range(1, MAX_LIVE_CHANNELS + 1)
        self._ports = Ports(
            inputs=[client.inports.register(f"in_{n}") for n in numbers],
            outputs=[client.outports.register(f"out_{n}") for n in numbers],
            midi_in=client.midi_inports.register("midi_in"),
        )
        self._set_callbacks()
        client.activate()
        self._tend()
        if self._router.lacks_output:
            self.notice = "JACK shows no sound card. One will be connected when it appears."

    def _set_callbacks(self) -> None:
        client, ports, engine = self._client, self._ports, self._engine
        in_python = PythonCallback(ports, engine, self._midi)
        process = None if self._request.native else in_python
        try:
            self._native = NativeCallbacks(
                self._jack, client, ports, engine, self._midi, process, self._ending.set
            )
        except AttributeError:
            self.notice = FALLBACK_NOTICE.format(library="JACK-Client")
            client.set_process_callback(in_python)
            client.set_shutdown_callback(lambda *_: self._ending.set())
            client.set_xrun_callback(lambda _: lib.afx_engine_note_dropout(engine.handle))
        if process or not self._native:
            favour_python_callback(True)

    def _keep_tending(self) -> None:
        # PipeWire can change its rate under a client, which then needs a new chain.
        while not self._ending.wait(TENDING_S):
            if (rate_hz := self._client.samplerate) != self.sample_rate_hz:
                self._new_rate_hz = rate_hz
                return
            self._tend()

    def _tend(self) -> None:
        # JACK-Client raises either if a port goes while it is being looked at. The next look works.
        with suppress(self._jack.JackError, RuntimeError):
            self._tend_cables()
            self._tend_latency()

    def _tend_cables(self) -> None:
        router = self._router
        router.look(self._client, self._desktop)
        self._patchbay.replace(self._planned, router.cables)
        self._planned = router.cables
        self._engine.set_mono(router.mono)
        self._patchbay.tend()
        self.unplugged = router.labels(self._patchbay.unplugged)
        self.input_name, self.output_name = router.input.name, router.output_name

    def _tend_latency(self) -> None:
        if self._native is None:
            return
        if (frames := self._chain_frames) != self._announced_frames:
            self._native.announce_latency(frames)
            self._announced_frames = frames
        self._native.pass_latency()
        card_frames = blocks = 0
        for side in (self._ports.inputs, self._ports.outputs):
            peers = [peer for port in side for peer in self._client.get_all_connections(port)]
            card_frames += max(map(self._native.latency_frames, peers), default=0)
            blocks += bool(peers)
        rate_hz = self.sample_rate_hz
        block_s = self._client.blocksize / rate_hz
        self.latency_s = believable_latency_s(card_frames / rate_hz, block_s, blocks)
