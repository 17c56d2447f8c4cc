"""Calls into a driver, which may never return once its server or its device has gone."""

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Generic, TypeVar

from .._errors import RunError

OPENING_PATIENCE_S = 10.0
CLOSING_PATIENCE_S = 2.0

T = TypeVar("T")


class Runner:
    """One long-lived thread that runs errands in turn. One that hangs holds up all the later."""

    def __init__(self, name: str) -> None:
        self._errands: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._first = threading.Lock()

    def send(self, errand: Callable[[], None]) -> None:
        self._errands.put(errand)
        if self._first.acquire(blocking=False):
            self._thread.start()

    def _run(self) -> None:
        while True:
            self._errands.get()()


class Errand(Generic[T]):
    """A call on its own thread, or a runner's. Unlike an executor's, neither holds up the exit."""

    def __init__(self, call: Callable[[], T], runner: Runner | None = None) -> None:
        self._withdrawn = False
        self._error: Exception | None = None
        # Not Thread.is_alive: after Ctrl-C in a join, Python 3.11 takes the thread for ended.
        self._over = threading.Event()
        if runner:
            runner.send(lambda: None if self._withdrawn else self._run(call))
        else:
            threading.Thread(target=self._run, args=[call], daemon=True).start()

    def withdraw(self) -> None:
        """A call that still waits for its turn is never made."""
        self._withdrawn = True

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


def patiently(call: Callable[[], T], complaint: str, runner: Runner | None = None) -> T:
    """The call's result, or a RunError with the complaint if it takes far too long."""
    errand = Errand(call, runner)
    try:
        if not errand.wait(OPENING_PATIENCE_S):
            raise RunError(complaint)
    finally:
        errand.withdraw()
    return errand.result()
