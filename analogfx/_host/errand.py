"""Calls into a driver, which may never return once its server or its device has gone."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from .._errors import RunError

OPENING_PATIENCE_S = 10.0
CLOSING_PATIENCE_S = 2.0

T = TypeVar("T")


class Errand(Generic[T]):
    """A call on a thread of its own. Unlike an executor's, that does not hold up the exit."""

    def __init__(self, call: Callable[[], T]) -> None:
        self._error: Exception | None = None
        # Not Thread.is_alive: after Ctrl-C in a join, Python 3.11 takes the thread for ended.
        self._over = threading.Event()
        threading.Thread(target=self._run, args=[call], daemon=True).start()

    def wait(self, seconds: float = 0) -> bool:
        """Whether the call is over."""
        return self._over.wait(seconds)

    def result(self) -> T:
        """What a call that is over returned. If it raised, so does this."""
        if self._error is not None:
            raise self._error
        return self._returned

    def _run(self, call: Callable[[], T]) -> None:
        try:
            self._returned = call()
        except Exception as error:
            self._error = error
        self._over.set()


def patiently(call: Callable[[], T], complaint: str) -> T:
    """The call's result, or a RunError with the complaint if it takes far too long."""
    errand = Errand(call)
    if not errand.wait(OPENING_PATIENCE_S):
        raise RunError(complaint)
    return errand.result()
