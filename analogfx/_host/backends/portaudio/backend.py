"""A sound card, through PortAudio: ALSA, JACK, Core Audio or WASAPI."""

from dataclasses import replace
from typing import Any

from ...._errors import RunError, UsageError
from ...._native import ffi, lib
from ...engine import MAX_LIVE_CHANNELS, Engine, Wiring
from ...errand import patiently
from ..addresses import address_of
from ..base import FALLBACK_NOTICE, USUAL_RATE_HZ, Backend, Request, favour_python_callback
from . import library
from .devices import Device, default_device, find_again, find_device, list_devices

Ends = tuple[Device | None, Device]


class PortAudioBackend(Backend):
    def __init__(self, request: Request, lost: Ends | None = None) -> None:
        self._sounddevice = library.load()
        self._request = request
        self._stream: Any = None
        self._engine: Engine | None = None
        self._closed = False
        try:
            devices = list_devices(self._sounddevice)
            ends = _find_again(devices, lost) if lost else _choose_devices(devices, request)
            self._input, self._output = ends
            output_width = min(self._output.channels["output"], MAX_LIVE_CHANNELS)
            self.wiring = Wiring(request.input_channels, output_width)
            self.description = _describe(self._input, self._output)
            self.sample_rate_hz = self._choose_rate_hz()
        except BaseException:
            self.close()
            raise

    def start(self, engine: Engine) -> None:
        self._engine = engine  # the stream has only its address

        def begin() -> None:
            self._stream = self._open_stream(engine)
            self._stream.start()

        try:
            with library.hushed():
                patiently(begin, f"Could not open {self.description}: it does not answer.")
        except self._sounddevice.PortAudioError as error:
            raise RunError(
                f"Could not open {self.description}: {error.args[0]}. "
                "Another program may be using it."
            ) from error
        self.latency_s = self._find_latency_s()

    @property
    def running(self) -> bool:
        try:
            return self._stream is not None and bool(self._stream.active)
        except self._sounddevice.PortAudioError:
            return False

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            library.release(self._sounddevice, self._stream, in_use=self._engine)
            favour_python_callback(False)

    def successor(self) -> Backend:
        request = replace(self._request, rate_hz=None, preferred_rate_hz=round(self.sample_rate_hz))
        if self._output.system != "JACK":
            return PortAudioBackend(request, lost=(self._input, self._output))
        # PortAudio never recovers from the loss of its server, so JACK's own client takes over.
        from ..jack.backend import JackBackend

        source = self._input.name if self._input else None
        return JackBackend(replace(request, input=source, output=self._output.name))

    def _find_latency_s(self) -> float:
        latency_s: float = sum(self._stream.latency) if self._input else self._stream.latency
        if self._output.system == "JACK":
            # The stream asks its ports before they are connected, and so misses the sound card.
            latency_s += self._output.lowest_latency_s["output"]
            latency_s += self._input.lowest_latency_s["input"] if self._input else 0
        return latency_s

    def _choose_rate_hz(self) -> float:
        # ALSA calls 44.1 kHz the default of whatever can do it; other systems give the true rate.
        usual_hz = USUAL_RATE_HZ if self._output.system == "ALSA" else None
        own_hz = [device.rate_hz for device in (self._output, self._input) if device]
        asked_hz = self._request.rate_hz
        choices_hz = (
            [asked_hz] if asked_hz else [self._request.preferred_rate_hz, usual_hz, *own_hz]
        )
        refusal = ""
        for rate_hz in filter(None, choices_hz):
            try:
                self._check_format(rate_hz)
            except self._sounddevice.PortAudioError as error:
                refusal = error.args[0]
            else:
                return rate_hz
        if asked_hz and asked_hz not in own_hz:
            raise UsageError(
                f"{self.description} cannot run at {asked_hz} Hz ({refusal}). "
                f"Leave out --rate, or try {own_hz[0]:.0f}."
            )
        raise RunError(f"Could not open {self.description}: {refusal}.")

    def _check_format(self, rate_hz: float) -> None:
        common = {"dtype": "float32", "samplerate": rate_hz}
        with library.hushed():
            self._sounddevice.check_output_settings(
                self._output.number, self.wiring.output_width, **common
            )
            if self._input:
                self._sounddevice.check_input_settings(
                    self._input.number, self.wiring.input_width, **common
                )

    def _open_stream(self, engine: Engine) -> Any:
        block_frames = self._request.block_frames
        common = {
            "samplerate": self.sample_rate_hz,
            # 0 takes the driver's own blocks; over JACK, any other size adds that much delay.
            "blocksize": block_frames or 0,
            "latency": block_frames / self.sample_rate_hz if block_frames else "low",
            "dtype": "float32",
        }
        if self._request.native:
            try:
                return self._open_native_stream(engine, common)
            except (AttributeError, TypeError):  # it rests on sounddevice's private names
                self.notice = FALLBACK_NOTICE.format(library="sounddevice")
        return self._open_python_stream(engine, common)

    def _open_native_stream(self, engine: Engine, common: dict[str, Any]) -> Any:
        sink, width = self._output.number, self.wiring.output_width
        return self._sounddevice._StreamBase(
            kind="duplex" if self._input else "output",
            device=(self._input.number, sink) if self._input else sink,
            channels=(self.wiring.input_width, width) if self._input else width,
            callback=address_of("afx_portaudio_process"),
            userdata=ffi.cast("void *", engine.handle),
            wrap_callback=None,
            **common,
        )

    def _open_python_stream(self, engine: Engine, common: dict[str, Any]) -> Any:
        favour_python_callback(True)
        callback = _PythonCallback(engine, self._sounddevice.CallbackStop)
        if self._input is None:
            return self._sounddevice.RawOutputStream(
                device=self._output.number,
                channels=self.wiring.output_width,
                callback=callback.output_only,
                **common,
            )
        return self._sounddevice.RawStream(
            device=(self._input.number, self._output.number),
            channels=(self.wiring.input_width, self.wiring.output_width),
            callback=callback.duplex,
            **common,
        )


class _PythonCallback:
    """Hands the driver's own buffers to the engine: one C call a block, and no arrays."""

    def __init__(self, engine: Engine, stop: type[Exception]) -> None:
        self._engine = engine
        self._stop = stop
        self._floats = ffi.typeof("float[]")

    def duplex(self, dry: Any, wet: Any, frames: int, time: Any, trouble: Any) -> None:
        self._process(ffi.from_buffer(self._floats, dry), wet, frames, trouble)

    def output_only(self, wet: Any, frames: int, time: Any, trouble: Any) -> None:
        self._process(ffi.NULL, wet, frames, trouble)

    def _process(self, samples: Any, wet: Any, frames: int, trouble: Any) -> None:
        handle = self._engine.handle
        if trouble:
            lib.afx_engine_note_dropout(handle)
        if not lib.afx_engine_process(handle, samples, ffi.from_buffer(self._floats, wet), frames):
            raise self._stop


def _choose_devices(devices: list[Device], request: Request) -> Ends:
    source = None if request.input is None else find_device(devices, "input", request.input)
    if request.output is None:
        sink = default_device(devices, "output", partner=source)
    else:
        sink = find_device(devices, "output", request.output)
    if not request.input_channels:
        return None, sink
    source = source or default_device(devices, "input", partner=sink)
    if source.system != sink.system:
        raise UsageError(f"Input {source} and output {sink} must be on the same system.")
    highest, present = max(request.input_channels) + 1, source.channels["input"]
    if highest > present:
        raise UsageError(f'"{source.name}" has no input channel {highest}: it has {present}.')
    return source, sink


def _find_again(devices: list[Device], lost: Ends) -> Ends:
    source, sink = lost
    return source and find_again(devices, "input", source), find_again(devices, "output", sink)


def _describe(source: Device | None, sink: Device) -> str:
    names = f"{source.name} to {sink.name}" if source and source != sink else sink.name
    return f"{names} ({sink.system})"
