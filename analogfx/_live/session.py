"""One performance: a preset, playing on whichever back end, from fade-in to fade-out."""

import time
from typing import Self

from .._chain import Chain
from .._errors import RunError
from .._presets import Preset
from .._ui import Status, open_display
from .backends import Backend
from .engine import Engine, Reading
from .loops import Loop
from .player import Player
from .signals import catching_stop_signals

FRAME_S = 0.05
STALLED_POLLS = 100
"""Polls without a block before a stream counts as dead. Not seconds: Ctrl-Z stops both sides."""
FADE_OUT_PATIENCE_S = 1.0


def play(
    preset: Preset,
    backend: Backend,
    *,
    loop: Loop | None = None,
    seconds: float | None = None,
    plain: bool = False,
    message: str = "",
) -> None:
    """The main loop. Returns after `seconds` of audio, or when a signal asks it to."""
    session = Session(preset, backend, loop, seconds)
    session.message = message
    with catching_stop_signals() as asked_to_stop, session, open_display(plain) as display:
        while not (session.finished or asked_to_stop()):
            time.sleep(FRAME_S)
            display.show(session.poll())


class Session:
    """Plays inside a `with` block, and fades out on leaving it. For the main thread only."""

    def __init__(
        self, preset: Preset, backend: Backend, loop: Loop | None, seconds: float | None
    ) -> None:
        self.preset = preset
        self.backend = backend
        self.message = ""
        rate_hz = backend.sample_rate_hz
        channels = loop.channels if loop else len(backend.wiring.inputs)
        chain = Chain(preset.effects, rate_hz, channels)
        self._player = Player(loop, rate_hz) if loop else None
        self.engine = Engine(chain, backend.wiring, self._player.ring if self._player else None)
        if seconds is not None:
            self.engine.stop(after_frames=round(seconds * rate_hz))
        self._reading = self.engine.poll()
        self._load = 0.0
        self._idle_polls = 0

    def __enter__(self) -> Self:
        try:
            self.backend.start(self.engine)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.engine.stop()
        block_s = self._reading.block_frames / self.backend.sample_rate_hz
        deadline_s = time.monotonic() + FADE_OUT_PATIENCE_S + 2 * block_s
        while self.backend.running and time.monotonic() < deadline_s:
            if self.engine.poll().finished:
                break
            time.sleep(0.005)
        if self._player:
            self._player.close()

    @property
    def finished(self) -> bool:
        return self._reading.finished

    def poll(self) -> Status:
        """What has happened since the last call. Raises RunError if the audio has stopped."""
        running = self.backend.running  # before the reading, so a proper end is never a fault
        reading = self.engine.poll()
        idle = reading.frames == self._reading.frames
        self._idle_polls = self._idle_polls + 1 if idle else 0
        if not reading.finished and (not running or self._idle_polls > STALLED_POLLS):
            raise RunError(f"The audio stopped: {self.backend.description} no longer responds.")
        if self._player:
            self._player.check()
        status = self._describe(reading)
        self._reading = reading
        return status

    def _describe(self, now: Reading) -> Status:
        chain, before = self.engine.chain, self._reading
        rate_hz = chain.sample_rate
        played_s = (now.frames - before.frames) / rate_hz
        if played_s:
            self._load = (now.busy_s - before.busy_s) / played_s
        return Status(
            name=self.preset.name,
            description=self.preset.description,
            effects=chain.effects,
            reduction_db=now.reduction_db,
            inputs=now.inputs,
            outputs=now.outputs,
            clipped=now.clipped_samples > before.clipped_samples,
            device=self.backend.description,
            sample_rate_hz=rate_hz,
            block_frames=now.block_frames,
            latency_ms=1000 * (self.backend.latency_s + chain.latency_frames / rate_hz),
            load=self._load,
            dropouts=now.dropouts,
            seconds=now.frames / rate_hz,
            message=self.message,
        )
