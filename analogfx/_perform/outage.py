"""The time between the loss of a driver and its return."""

import time
from contextlib import suppress

from .._errors import RunError, UsageError
from .._host.backends import Backend
from .._host.errand import CLOSING_PATIENCE_S, Errand
from .._ui import Status
from .stream import Stream

RETRY_S = 0.5


class Outage:
    """Closes a dead stream and looks for its successor, without holding up the main loop."""

    def __init__(self, stream: Stream, last: Status) -> None:
        self.dropouts = last.dropouts
        self._backend = stream.backend
        self._began_s = time.monotonic() - last.seconds
        self._closing = Errand(stream.close)
        self._search: Errand[Backend] | None = None
        self._search_due_s = 0.0

    @property
    def seconds(self) -> float:
        """What the stream played, and the time since."""
        return time.monotonic() - self._began_s

    def take_successor(self) -> Backend | None:
        if self._search is None:
            if self._closing.wait() and time.monotonic() >= self._search_due_s:
                self._search = Errand(self._backend.successor)
        elif self._search.wait():
            search, self._search = self._search, None
            self._search_due_s = time.monotonic() + RETRY_S
            with suppress(RunError, UsageError):
                return search.result()
        return None

    def give_up(self) -> None:
        """Let the errands end if they can: PortAudio's hide standard error while they run."""
        self._closing.wait(2 * CLOSING_PATIENCE_S)
        searched = self._search and self._search.wait(CLOSING_PATIENCE_S)
        if searched and (backend := self.take_successor()):
            backend.close()
