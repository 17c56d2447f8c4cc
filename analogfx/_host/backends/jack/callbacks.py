"""The two ways in which JACK can call the engine: straight into C, or through Python."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...._native import ffi, lib
from ...engine import Engine
from ..addresses import address_of
from .library import is_pipewires

MIDI_CAPACITY = 4096
CAPTURE, PLAYBACK = 0, 1  # jack_latency_callback_mode_t
BORROWED_FUNCTIONS = (
    "port_get_buffer",
    "midi_get_event_count",
    "midi_event_get",
    "port_get_latency_range",
    "port_set_latency_range",
)


@dataclass(frozen=True)
class Ports:
    inputs: list[Any]
    outputs: list[Any]
    midi_in: Any


class MidiQueue:
    """Messages on their way from the audio thread."""

    def __init__(self) -> None:
        handle = lib.afx_ring_new(ffi.sizeof("afx_midi_message"), MIDI_CAPACITY)
        if handle == ffi.NULL:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.afx_ring_free)
        self._taken = ffi.new("afx_midi_message[]", MIDI_CAPACITY)

    def take(self) -> list[bytes]:
        count = lib.afx_ring_read(self.handle, self._taken, MIDI_CAPACITY)
        return [bytes(message.bytes)[: message.length] for message in self._taken[0:count]]


class NativeCallbacks:
    """Callbacks that libjack enters through C, and the latency calls that JACK-Client lacks.

    Audio waits for the GIL only if there is a `process` to call in Python.
    Raises AttributeError if JACK-Client's private names have changed.
    """

    def __init__(
        self,
        jack: Any,
        client: Any,
        ports: Ports,
        engine: Engine,
        midi: MidiQueue,
        process: Callable[[int], None] | None,
        shutdown: Callable[[], None],
    ) -> None:
        self._libjack = ctypes.CDLL(jack._libname)
        self._client = client._ptr
        config = ffi.new("afx_jack_config *", {"engine": engine.handle, "midi": midi.handle})
        config.inputs = [port._ptr for port in ports.inputs]
        config.outputs = [port._ptr for port in ports.outputs]
        config.midi_in = ports.midi_in._ptr
        for name in BORROWED_FUNCTIONS:
            function = ctypes.cast(getattr(self._libjack, f"jack_{name}"), ctypes.c_void_p)
            setattr(config, name, ffi.cast("void *", function.value))
        config.python_shutdown = self._shutdown = ffi.callback("void(void)", shutdown)
        if process:
            config.python_process = self._process = ffi.callback("void(uint32_t)", process)
        state = lib.afx_jack_new(config)
        if state == ffi.NULL:
            raise MemoryError
        self._state = ffi.gc(state, lib.afx_jack_free)
        self._config = config
        self._call("set_error_function", "afx_jack_ignore")
        self._process_with("afx_jack_process_in_python" if process else "afx_jack_process")
        self._call("on_shutdown", self._client, "afx_jack_shut_down_in_python", self._state)
        # PipeWire 0.3.65 can leave its loop locked for good if a latency is set in the callback.
        self._passes_latency = is_pipewires(jack)
        on_latency = "afx_jack_keep_latency" if self._passes_latency else "afx_jack_pass_latency"
        self._call("set_latency_callback", self._client, on_latency, self._state)
        self._call("set_xrun_callback", self._client, "afx_jack_note_xrun", engine.handle)

    def announce_latency(self, frames: int) -> None:
        lib.afx_jack_set_latency(self._state, frames)
        self._call("recompute_total_latencies", self._client)

    def pass_latency(self) -> None:
        """Call it a few times a second. It does what the callback must not do on PipeWire."""
        if self._passes_latency:
            for mode in (CAPTURE, PLAYBACK):
                lib.afx_jack_pass_latency(mode, self._state)

    def latency_frames(self, port: Any) -> int:
        """Between another client's port and the sound card's socket."""
        span = ffi.new("afx_jack_range *")
        self._config.port_get_latency_range(
            port._ptr, CAPTURE if port.is_output else PLAYBACK, span
        )
        return int(span.most)

    def _process_with(self, function: str) -> None:
        self._call("set_process_callback", self._client, function, self._state)

    def _call(self, name: str, *pointers: Any) -> None:
        getattr(self._libjack, f"jack_{name}")(*(ctypes.c_void_p(address_of(p)) for p in pointers))


class PythonCallback:
    """The work of `afx_jack_process`, with only JACK-Client's public names."""

    def __init__(self, ports: Ports, engine: Engine, midi: MidiQueue) -> None:
        self._ports, self._engine, self._midi = ports, engine, midi
        self._floats, self._bytes = ffi.typeof("float[]"), ffi.typeof("uint8_t[]")

    def __call__(self, frames: int) -> None:
        for _, event in self._ports.midi_in.incoming_midi_events():
            lib.afx_midi_queue(self._midi.handle, ffi.from_buffer(self._bytes, event), len(event))
        dry = [ffi.from_buffer(self._floats, port.get_buffer()) for port in self._ports.inputs]
        wet = [ffi.from_buffer(self._floats, port.get_buffer()) for port in self._ports.outputs]
        if ffi.NULL not in dry + wet:  # PipeWire has no buffer while it relinks a port
            lib.afx_engine_process_planar(self._engine.handle, dry, wet, frames)
