"""A clock in place of a sound card: the input is silent and the output goes nowhere."""

import threading
import time

from ..._errors import UsageError
from ..._native import ffi, lib
from ..engine import Engine, Wiring
from .base import USUAL_RATE_HZ, Backend, Request

BLOCK_FRAMES = 256
SLACK_S = 0.25
"""How far the clock may fall behind and still catch up. Any further counts as a dropout."""


class NullBackend(Backend):
    description = "null (no sound card)"

    def __init__(self, request: Request) -> None:
        if request.input is not None or request.output is not None:
            raise UsageError("The null back end has no devices: leave out --input and --output.")
        self.sample_rate_hz = request.rate_hz or request.preferred_rate_hz or USUAL_RATE_HZ
        outputs = request.output_channels or (0, 1)
        self.wiring = Wiring(request.input_channels, len(outputs), outputs=outputs)
        self._request = request
        self._block_frames = request.block_frames or BLOCK_FRAMES
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, engine: Engine) -> None:
        self._thread = threading.Thread(target=self._keep_time, args=[engine], daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def close(self) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join()

    def successor(self) -> Backend:
        return NullBackend(self._request)

    def _keep_time(self, engine: Engine) -> None:
        frames = self._block_frames
        output = ffi.new("float[]", frames * self.wiring.output_sockets)
        due_s = time.monotonic()
        while lib.afx_engine_process(engine.handle, ffi.NULL, output, frames):
            due_s += frames / self.sample_rate_hz
            early_s = due_s - time.monotonic()
            if early_s < -SLACK_S:
                lib.afx_engine_note_dropout(engine.handle)
                due_s = time.monotonic()
            if self._closing.wait(max(early_s, 0)):
                return
