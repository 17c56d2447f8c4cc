"""Two streams at different rates, joined in C."""

from collections.abc import Callable
from typing import Any

from ...._errors import UsageError
from ...._native import ffi, lib
from ...engine import Engine
from .devices import Direction
from .rates import Rates

BLOCK_FRAMES = 256
CALLBACKS: dict[Direction, str] = {"input": "afx_portaudio_capture", "output": "afx_portaudio_play"}


class Bridge:
    """Owns what the two callbacks share. Keep it for as long as either stream is open."""

    def __init__(self, engine: Engine, rates: Rates, block_frames: int | None) -> None:
        block_frames = block_frames or BLOCK_FRAMES
        self.rates_hz: dict[Direction, float] = {"input": rates.input_hz, "output": rates.output_hz}
        self.block_frames: dict[Direction, int] = {
            "input": max(round(block_frames * rates.input_hz / rates.output_hz), 1),
            "output": block_frames,
        }
        channels = engine.wiring.input_width
        config = [channels, *rates, self.block_frames["input"], block_frames]
        handle = lib.afx_bridge_new(ffi.new("afx_bridge_config *", config))
        if handle == ffi.NULL:
            raise UsageError(
                f"{rates.input_hz:g} Hz cannot be resampled to {rates.output_hz:g} Hz."
            )
        self._engine = engine
        self._handle = ffi.gc(handle, lib.afx_bridge_free)
        self._block = ffi.new("float[]", block_frames * channels)
        self.pair = ffi.new("afx_stream_pair *", [engine.handle, handle, self._block, block_frames])

    @property
    def delay_s(self) -> float:
        """What it adds to the two streams' latencies. The input's has a block of it already."""
        block_s = self.block_frames["input"] / self.rates_hz["input"]
        return float(lib.afx_bridge_delay_s(self._handle)) - block_s

    def python_callback(self, direction: Direction, stop: type[Exception]) -> Callable[..., None]:
        native, floats = getattr(lib, CALLBACKS[direction]), ffi.typeof("float[]")

        def callback(buffer: Any, frames: int, time: Any, trouble: Any) -> None:
            samples = ffi.from_buffer(floats, buffer)  # each side ignores the other's
            if native(samples, samples, frames, ffi.NULL, bool(trouble), self.pair):
                raise stop

        return callback
