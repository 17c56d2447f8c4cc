"""The tuner on its own: a performance with no effects, which stays silent to its end."""

import time
from contextlib import ExitStack
from pathlib import Path

from .._control import Desk, Keys
from .._host.backends import Backend
from .._host.playback.loops import Loop
from .._host.signals import catching_stop_signals
from .._presets import Preset
from .._ui import PlainTuner, open_display
from .session import FRAME_S, Session

ACTIONS = ("socket", "quit")


def tune(
    backend: Backend, loop: Loop | None, seconds: float | None, reference_hz: float, plain: bool
) -> None:
    """Returns when the time is up, or when a key or a signal asks it to."""
    desk = Desk([Preset(name="", effects=(), path=Path())])
    desk.tuner.reference_hz = reference_hz
    desk.set_tuning(True)
    with ExitStack() as stack:
        asked_to_stop = stack.enter_context(catching_stop_signals())
        session = stack.enter_context(Session(desk, backend, loop=loop, seconds=seconds))
        display = stack.enter_context(open_display(plain, PlainTuner))
        keys = stack.enter_context(Keys(plain, only=ACTIONS))
        while not (session.finished or asked_to_stop()):
            time.sleep(FRAME_S)
            keys.poll(desk)
            display.show(session.poll())
