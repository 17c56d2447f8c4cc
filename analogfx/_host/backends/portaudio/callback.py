"""What PortAudio calls when it goes through Python."""

from typing import Any

from ...._native import ffi, lib
from ...engine import Engine


class PythonCallback:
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
