"""A sound card, through PortAudio: ALSA, JACK, Core Audio, WASAPI or ASIO."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...._errors import RunError
from ...._native import lib
from ...engine import Engine
from ..base import FALLBACK_NOTICE, Backend, Request, favour_python_callback
from ..latency import believable_latency_s
from . import library, windows
from .bridge import CALLBACKS, Bridge
from .callback import PythonCallback
from .devices import ASIO, WASAPI, Device, Direction, list_devices
from .ends import Ends, choose_ends
from .rates import choose_rates
from .sockets import wire
from .streams import Streams

BUFFERED_BLOCKS: dict[Direction, int] = {"input": 1, "output": 2}
LEAST_BUFFER_S = 0.001


class PortAudioBackend(Backend):
    def __init__(self, request: Request, lost: Ends | None = None) -> None:
        self._sounddevice = library.load(asio=request.asio)
        self._request = request
        self._streams = Streams(self._sounddevice)
        self._engine: Engine | None = None
        self._bridge: Bridge | None = None
        self._reported_latency_s = 0.0
        self._closed = False
        self._on_alsa = False
        try:
            devices = library.ask(lambda: list_devices(self._sounddevice), library.NO_ANSWER)
            self._ends = lost.among(devices) if lost else choose_ends(devices, request)
            library.ask(self._settle_format, f"Could not open {self._ends}: it does not answer.")
        except BaseException:
            self.close()
            raise
        self._input, self._output = self._ends
        self._on_alsa = self._ends.lead.system == "ALSA"
        self.sample_rate_hz = self._rates.output_hz
        self.description = str(self._ends)
        self.input_name = self._input.name if self._input else ""
        self.output_name = self._output.name if self._output else ""

    def start(self, engine: Engine) -> None:
        self._engine = engine  # the stream has only its address

        def begin() -> None:
            if self._rates.input_hz == self._rates.output_hz:
                self._open_one_stream(engine)
            else:
                self._open_two_streams(engine)
            self._reported_latency_s = self._ask_latency_s()
            if self._ends.lead.system in (WASAPI, ASIO):  # they flag no dropouts, or not all
                buffer_s = max(self._streams.latencies_s[0], LEAST_BUFFER_S)
                lib.afx_engine_infer_dropouts(engine.handle, buffer_s)
            self._streams.start()

        try:
            library.ask(begin, f"Could not open {self.description}: it does not answer.")
        except self._sounddevice.PortAudioError as error:
            reason = error.args[0].rpartition(": ")[2]  # after the name of sounddevice's class
            raise RunError(
                f"Could not open {self.description}: {reason}. "
                f"Another program may be using it.{windows.advice(self._ends.lead, self._request)}"
            ) from error

    @property
    def latency_s(self) -> float:  # type: ignore[override]
        """Worked out afresh, as the driver's block and the bridge's backlog can both change."""
        if self._engine is None:
            return 0.0
        frames = lib.afx_engine_block_frames(self._engine.handle) or self._request.block_frames or 0
        blocks = BUFFERED_BLOCKS["output"] + (BUFFERED_BLOCKS["input"] if self._input else 0)
        driver_s = believable_latency_s(
            self._reported_latency_s, frames / self.sample_rate_hz, blocks
        )
        return driver_s + (self._bridge.delay_s if self._bridge else 0)

    @property
    def running(self) -> bool:
        return not self._closed and self._streams.running

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            library.release(self._sounddevice, lambda: self._streams.close(self._on_alsa))
            favour_python_callback(False)

    def successor(self) -> Backend:
        request = replace(self._request, rate_hz=None, preferred_rate_hz=round(self.sample_rate_hz))
        if self._ends.lead.system != "JACK":
            return PortAudioBackend(request, lost=self._ends)
        # PortAudio never recovers from the loss of its server, so JACK's own client takes over.
        from ..jack.backend import JackBackend

        source = self._input.name if self._input else None
        return JackBackend(replace(request, input=source, output=self.output_name or None))

    def _settle_format(self) -> None:
        self.wiring = wire(*self._ends, self._request)
        self._rates = choose_rates(self._sounddevice, self._ends, self.wiring, self._request)

    def _ask_latency_s(self) -> float:
        latency_s = sum(self._streams.latencies_s)
        if self._output and self._output.system == "JACK":
            # The stream asks its ports before they are connected, and so misses the sound card.
            latency_s += self._output.lowest_latency_s["output"]
            latency_s += self._input.lowest_latency_s["input"] if self._input else 0
        return latency_s

    def _open_one_stream(self, engine: Engine) -> None:
        callback = PythonCallback(engine, self._sounddevice.CallbackStop)
        callbacks: dict[str, Callable[..., None]] = {
            "duplex": callback.duplex,
            "input": callback.input_only,
            "output": callback.output_only,
        }
        kind = "input" if not self._output else "duplex" if self._input else "output"
        self._open(
            kind,
            self.sample_rate_hz,
            self._request.block_frames,
            native=("afx_portaudio_process", engine.handle),
            python=callbacks[kind],
        )

    def _open_two_streams(self, engine: Engine) -> None:
        block_frames = self._request.block_frames
        if not block_frames and self._ends.lead.system == WASAPI:  # any other would come in bursts
            block_frames = round(windows.MIXER_BLOCK_S * self.sample_rate_hz)
        self._bridge = bridge = Bridge(engine, self._rates, block_frames)
        self.notice = f"The input is resampled from {self._rates.input_hz / 1000:g} kHz."
        # The output first: it fills its buffer in a burst, which no input could keep up with.
        for direction in ("output", "input"):
            self._open(
                direction,
                bridge.rates_hz[direction],
                bridge.block_frames[direction],
                native=(CALLBACKS[direction], bridge.pair),
                python=bridge.python_callback(direction, self._sounddevice.CallbackStop),
            )

    def _open(
        self,
        kind: str,
        rate_hz: float,
        block_frames: int | None,
        native: tuple[str, Any],
        python: Callable[..., None],
    ) -> None:
        """`native` is a C callback's name and its argument."""
        ends: list[tuple[Device | None, Direction, int]] = [
            (self._input, "input", self.wiring.input_width),
            (self._output, "output", self.wiring.output_sockets),
        ]
        sides = [
            {
                "device": device.number,
                "channels": width,
                "latency": block_frames / rate_hz
                if block_frames
                else windows.lowest_latency_s(device, direction, rate_hz),
                "extra_settings": windows.extra_settings(self._sounddevice, device, self._request),
            }
            for device, direction, width in ends
            if device and kind in (direction, "duplex")
        ]
        settings: dict[str, Any] = sides[0]
        if kind == "duplex":
            settings = {key: (value, sides[1][key]) for key, value in settings.items()}
        # A block of 0 takes the driver's own; over JACK, any other size adds that much delay.
        settings |= {"samplerate": rate_hz, "blocksize": block_frames or 0, "dtype": "float32"}
        if self._request.native:
            if self._streams.open_native(kind, settings, *native):
                return
            self.notice = FALLBACK_NOTICE.format(library="sounddevice")
        favour_python_callback(True)
        self._streams.open_python(kind, settings, python)
