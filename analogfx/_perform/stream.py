"""One engine on one back end, from its fade-in until it fades out or the driver fails."""

import time
from collections.abc import Iterable

from .._chain import Processor, widens
from .._effects import Effect
from .._host.backends import Backend
from .._host.engine import STALLED_POLLS, Engine
from .._host.playback.loops import Loop
from .._host.playback.player import Player
from .._ui import Status
from .loudness import OutputLoudness

FADE_OUT_PATIENCE_S = 1.0


class Stream:
    """For the main thread only. Closing it closes the back end."""

    def __init__(self, effects: Iterable[Effect], backend: Backend, loop: Loop | None) -> None:
        self.backend = backend
        rate_hz = backend.sample_rate_hz
        channels = loop.channels if loop else len(backend.wiring.inputs)
        chain = Processor(effects, rate_hz, channels, max(channels, backend.wiring.output_width))
        self._player = Player(loop, rate_hz) if loop else None
        self.loudness = OutputLoudness(rate_hz, chain.output_channels)
        playback = self._player.ring if self._player else None
        self.engine = Engine(chain, backend.wiring, playback, monitor=self.loudness.ring)
        self._reading = self.engine.poll()
        self._load = 0.0
        self._idle_polls = 0
        self._latency_frames = 0
        self.lost = False

    @property
    def finished(self) -> bool:
        return self._reading.finished

    def report_latency(self, bypassed: bool) -> None:
        chain = self.engine.chain
        self._latency_frames = chain.bypassed_latency_frames if bypassed else chain.latency_frames
        self.backend.report_latency(self._latency_frames)

    def poll(self) -> Status:
        """What the audio has done since the last call. Raises RunError if playback has failed."""
        running = self.backend.running  # before the reading, so a proper end is never a fault
        before, now = self._reading, self.engine.poll()
        self._reading = now
        self._idle_polls = self._idle_polls + 1 if now.frames == before.frames else 0
        self.lost = not now.finished and (not running or self._idle_polls > STALLED_POLLS)
        if self._player:
            self._player.check()
        rate_hz = self.backend.sample_rate_hz
        if played_s := (now.frames - before.frames) / rate_hz:
            self._load = (now.busy_s - before.busy_s) / played_s
        gone = " and ".join(self.backend.unplugged)
        chain = self.engine.chain
        return Status(
            name="",
            reduction_db=now.reduction_db,
            socket_levels=now.sockets,
            inputs=now.inputs,
            outputs=now.outputs,
            loudness=self.loudness.poll(stereo=chain.channels == 2 or widens(chain.effects)),
            clipped=now.clipped_samples > before.clipped_samples,
            device=self.backend.description,
            input_name=self.backend.input_name,
            output_name=self.backend.output_name,
            sample_rate_hz=rate_hz,
            block_frames=now.block_frames,
            latency_ms=1000 * (self.backend.latency_s + self._latency_frames / rate_hz),
            load=self._load,
            dropouts=now.dropouts,
            unconverged=now.unconverged,
            seconds=now.frames / rate_hz,
            waiting=gone and f"{gone} has gone. It will be connected again when it returns.",
        )

    def fade_out(self) -> None:
        self.engine.stop()
        block_s = self._reading.block_frames / self.backend.sample_rate_hz
        deadline_s = time.monotonic() + FADE_OUT_PATIENCE_S + 2 * block_s
        while self.backend.running and time.monotonic() < deadline_s:
            if self.engine.poll().finished:
                break
            time.sleep(0.005)

    def close(self) -> None:
        """Any thread may call this. It can take a few seconds if the driver is dead."""
        self.backend.close()
        if self._player:
            self._player.close()
