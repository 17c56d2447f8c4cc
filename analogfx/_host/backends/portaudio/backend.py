"""A sound card, through PortAudio: ALSA, JACK, Core Audio or WASAPI."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...._errors import RunError
from ...._native import ffi, lib
from ...engine import Engine
from ...errand import patiently
from ..addresses import address_of
from ..base import FALLBACK_NOTICE, Backend, Request, favour_python_callback
from ..latency import believable_latency_s
from . import library
from .bridge import CALLBACKS, Bridge
from .devices import Direction, list_devices
from .ends import Ends, choose_ends
from .rates import choose_rates
from .sockets import wire

BUFFERED_BLOCKS: dict[Direction, int] = {"input": 1, "output": 2}


class PortAudioBackend(Backend):
    def __init__(self, request: Request, lost: Ends | None = None) -> None:
        self._sounddevice = library.load()
        self._request = request
        self._streams: list[Any] = []
        self._engine: Engine | None = None
        self._bridge: Bridge | None = None
        self._reported_latency_s = 0.0
        self._closed = False
        self._abortable = False
        try:
            devices = list_devices(self._sounddevice)
            self._ends = lost.among(devices) if lost else choose_ends(devices, request)
            with library.hushed():
                complaint = f"Could not open {self._ends}: it does not answer."
                self.wiring = patiently(lambda: wire(*self._ends, request), complaint)
            self._rates = choose_rates(self._sounddevice, self._ends, self.wiring, request)
        except BaseException:
            self.close()
            raise
        self._input, self._output = self._ends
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
            for stream in self._streams:
                stream.start()

        try:
            with library.hushed():
                patiently(begin, f"Could not open {self.description}: it does not answer.")
        except self._sounddevice.PortAudioError as error:
            raise RunError(
                f"Could not open {self.description}: {error.args[0]}. "
                "Another program may be using it."
            ) from error
        self._reported_latency_s = self._ask_latency_s()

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
        try:
            return bool(self._streams) and all(stream.active for stream in self._streams)
        except self._sounddevice.PortAudioError:
            return False

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            in_use = (self._engine, self._bridge)
            library.release(self._sounddevice, self._streams, in_use, abort=self._abortable)
            favour_python_callback(False)

    def successor(self) -> Backend:
        request = replace(self._request, rate_hz=None, preferred_rate_hz=round(self.sample_rate_hz))
        if self._ends.lead.system != "JACK":
            return PortAudioBackend(request, lost=self._ends)
        # PortAudio never recovers from the loss of its server, so JACK's own client takes over.
        from ..jack.backend import JackBackend

        source = self._input.name if self._input else None
        return JackBackend(replace(request, input=source, output=self.output_name or None))

    def _ask_latency_s(self) -> float:
        reports = [stream.latency for stream in self._streams]
        latency_s: float = sum(reports[0] if isinstance(reports[0], tuple) else reports)
        if self._output and self._output.system == "JACK":
            # The stream asks its ports before they are connected, and so misses the sound card.
            latency_s += self._output.lowest_latency_s["output"]
            latency_s += self._input.lowest_latency_s["input"] if self._input else 0
        return latency_s

    def _open_one_stream(self, engine: Engine) -> None:
        callback = _PythonCallback(engine, self._sounddevice.CallbackStop)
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
        self._bridge = bridge = Bridge(engine, self._rates, self._request.block_frames)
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
        sounddevice = self._sounddevice
        source = self._input and self._input.number, self.wiring.input_width
        sink = self._output and self._output.number, self.wiring.output_sockets
        both = tuple(zip(source, sink, strict=True))
        stream_type, (device, channels) = {
            "input": (sounddevice.RawInputStream, source),
            "output": (sounddevice.RawOutputStream, sink),
            "duplex": (sounddevice.RawStream, both),
        }[kind]
        settings = {
            "device": device,
            "channels": channels,
            "samplerate": rate_hz,
            # 0 takes the driver's own blocks; over JACK, any other size adds that much delay.
            "blocksize": block_frames or 0,
            "latency": block_frames / rate_hz if block_frames else "low",
            "dtype": "float32",
        }
        if self._request.native:
            try:
                stream = sounddevice._StreamBase(
                    kind=kind,
                    callback=address_of(native[0]),
                    userdata=ffi.cast("void *", native[1]),
                    wrap_callback=None,
                    **settings,
                )
            except (AttributeError, TypeError):  # it rests on sounddevice's private names
                self.notice = FALLBACK_NOTICE.format(library="sounddevice")
            else:
                self._streams.append(stream)
                # A stop can wait for ever on an unplugged ALSA card, and then no device is found
                # afresh. An abort cancels the thread, which is safe only if it runs no Python.
                self._abortable = self._ends.lead.system == "ALSA"
                return
        favour_python_callback(True)
        self._streams.append(stream_type(callback=python, **settings))


class _PythonCallback:
    """Hands the driver's own buffers to the engine: one C call a block, and no arrays."""

    def __init__(self, engine: Engine, stop: type[Exception]) -> None:
        self._engine = engine
        self._stop = stop
        self._floats = ffi.typeof("float[]")

    def duplex(self, dry: Any, wet: Any, frames: int, time: Any, trouble: Any) -> None:
        floats = self._floats
        self._process(ffi.from_buffer(floats, dry), ffi.from_buffer(floats, wet), frames, trouble)

    def input_only(self, dry: Any, frames: int, time: Any, trouble: Any) -> None:
        self._process(ffi.from_buffer(self._floats, dry), ffi.NULL, frames, trouble)

    def output_only(self, wet: Any, frames: int, time: Any, trouble: Any) -> None:
        self._process(ffi.NULL, ffi.from_buffer(self._floats, wet), frames, trouble)

    def _process(self, dry: Any, wet: Any, frames: int, trouble: Any) -> None:
        handle = self._engine.handle
        if trouble:
            lib.afx_engine_note_dropout(handle)
        if not lib.afx_engine_process(handle, dry, wet, frames):
            raise self._stop
