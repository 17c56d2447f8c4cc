"""One performance: the desk's sound on whichever back end, through any loss of the driver."""

import math
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Self

from .._control import Desk, Keys, Source, Watcher
from .._control.midi.bindings import Midi
from .._control.midi.routes import Route, Routes
from .._errors import RunError, UsageError
from .._host.backends import Backend
from .._host.playback.loops import Loop
from .._host.recorder.recorder import Recorder
from .._host.signals import catching_stop_signals
from .._ui import Status, open_display
from .outage import Outage
from .stream import Stream

POLL_S = 0.005
"""How long a key or a footswitch may wait."""
FRAME_S = 1 / 15
"""Any faster, and the main thread takes over 5% of a 2 GHz core."""


def play(
    session: "Session",
    sources: Sequence[Source] = (),
    plain: bool = False,
    more_midi: Route | None = None,
) -> None:
    """The main loop. Returns when the session's time is up, or when a signal asks it to.

    `more_midi` is a route beside the back end's own, which may bring the same pedal.
    """
    take_midi = Routes(session.take_midi, more_midi).take if more_midi else session.take_midi
    with ExitStack() as stack:
        asked_to_stop = stack.enter_context(catching_stop_signals())
        stack.enter_context(session)
        display = stack.enter_context(open_display(plain))
        keys, watcher = stack.enter_context(Keys(plain)), stack.enter_context(Watcher())
        sources = [*sources, Midi(take_midi), keys, watcher]
        frame_due_s = time.monotonic() + FRAME_S
        while not (session.finished or asked_to_stop()):
            time.sleep(POLL_S)
            for source in sources:
                source.poll(session.desk)
            if (now_s := time.monotonic()) >= frame_due_s:
                frame_due_s = max(frame_due_s + FRAME_S, now_s + FRAME_S / 2)
                display.show(session.poll())


class Session:
    """Plays inside a `with` block, then fades out and closes the back end. Main thread only."""

    def __init__(
        self,
        desk: Desk,
        backend: Backend,
        *,
        recorder: Recorder | None = None,
        loop: Loop | None = None,
        seconds: float | None = None,
        message: str = "",
    ) -> None:
        self.desk = desk
        self._recorder = recorder or Recorder()  # which nothing will start
        self._message = message
        self._loop = loop
        self._seconds = math.inf if seconds is None else seconds
        self._earlier_s = 0.0  # before this stream, and so are the dropouts
        self._earlier_dropouts = 0
        self._unconverged = 0
        self._outage: Outage | None = None
        self._stream = self._prepare(backend)

    def __enter__(self) -> Self:
        try:
            self._recorder.attach(self._stream.engine)
            self._stream.backend.start(self._stream.engine)
        except BaseException:
            self.desk.attach(None)
            self._stream.close()
            raise
        if self._stream.backend.notice:
            self.desk.say(self._stream.backend.notice)
        return self

    def __exit__(self, *exception: object) -> None:
        self.desk.attach(None)
        if self._outage:
            self._outage.give_up()
        else:
            self._stream.fade_out()
            self._stream.close()

    @property
    def finished(self) -> bool:
        return self._stream.finished or self.desk.quitting

    def take_midi(self) -> list[bytes]:
        return self._stream.backend.take_midi()

    def poll(self) -> Status:
        """One frame's facts. Raises RunError if the time is up while the driver is away."""
        if self._outage:
            self._try_to_resume(self._outage)
        if message := self._recorder.poll():
            self.desk.say(message)
        self._stream.report_latency(self.desk.bypassed)
        status = self._stream.poll()
        if self.desk.wants_loudness_reset:  # after the poll, so that no earlier audio is counted
            self.desk.wants_loudness_reset = False
            self._stream.loudness.reset()
        self.desk.inlet.follow(status.input_name)
        self.desk.inlet.hear(status, self.desk.expected_peak_db)
        if self._stream.lost and not self._outage:
            self._outage = Outage(self._stream, status)
            self.desk.attach(None)
        seconds = self._earlier_s + (self._outage.seconds if self._outage else status.seconds)
        dropouts = self._earlier_dropouts + status.dropouts
        self._unconverged += status.unconverged
        status = replace(status, seconds=seconds, dropouts=dropouts, unconverged=self._unconverged)
        status = self.desk.describe(replace(status, message=self._message))
        if not self._outage:
            return status
        news = f"The audio stopped: {status.device} no longer responds."
        if seconds >= self._seconds:
            raise RunError(news)
        return replace(status, load=0.0, waiting=f"{news} Waiting for it to return.")

    def _prepare(self, backend: Backend, outage_s: float = 0.0) -> Stream:
        stream = Stream(self.desk.effects, backend, self._loop)
        if (left_s := self._seconds - self._earlier_s - outage_s) < math.inf:
            stream.engine.stop(after_frames=max(round(left_s * backend.sample_rate_hz), 0))
        self.desk.attach(stream.engine)
        self.desk.inlet.follow(backend.input_name, backend.description)
        stream.report_latency(self.desk.bypassed)
        return stream

    def _try_to_resume(self, outage: Outage) -> None:
        if (backend := outage.take_successor()) is None:
            return
        stream = None
        try:
            stream = self._prepare(backend, outage.seconds)
            backend.start(stream.engine)
        except (RunError, UsageError):  # it has gone again, or is not quite back
            self.desk.attach(None)
            (stream or backend).close()
            return
        self._earlier_s += outage.seconds
        self._earlier_dropouts += outage.dropouts
        self._stream, self._outage = stream, None
        self._recorder.attach(stream.engine)
        self.desk.say(f"The audio is back, at {backend.sample_rate_hz / 1000:g} kHz.")
