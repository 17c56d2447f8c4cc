"""Two routes into one stream of messages, so that a pedal that is on both counts once."""

import time
from collections import deque
from collections.abc import Callable, Iterable

ECHO_S = 0.25
"""How far one route may lag the other: two of JACK's longest blocks, and a busy machine's delay."""

Route = Callable[[], Iterable[bytes]]


class Routes:
    """Each message on one route cancels one copy on the other, whichever comes first.

    Names cannot tell that two ports are one pedal, since every bridge makes up its own. Repeats
    on one route, such as a second press or an encoder's steps, are never taken for copies.
    """

    def __init__(
        self, one: Route, other: Route, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._one, self._other, self._clock = _Lead(one), _Lead(other), clock

    def take(self) -> list[bytes]:
        now_s = self._clock()
        messages = self._one.take(self._other, now_s) + self._other.take(self._one, now_s)
        # Only now: a copy may have come in time, and then waited for a busy main thread.
        for lead in (self._one, self._other):
            lead.forget(before_s=now_s - ECHO_S)
        return messages


class _Lead:
    """A route, and when it brought each message that the other has yet to bring."""

    def __init__(self, read: Route) -> None:
        self._read = read
        self._times_s: dict[bytes, deque[float]] = {}

    def take(self, rival: "_Lead", now_s: float) -> list[bytes]:
        fresh = [message for message in self._read() if not rival.cancels(message)]
        for message in fresh:
            self._times_s.setdefault(message, deque()).append(now_s)
        return fresh

    def cancels(self, message: bytes) -> bool:
        if times_s := self._times_s.get(message):
            times_s.popleft()
            return True
        return False

    def forget(self, before_s: float) -> None:
        for message, times_s in list(self._times_s.items()):
            while times_s and times_s[0] < before_s:
                times_s.popleft()
            if not times_s:
                del self._times_s[message]
