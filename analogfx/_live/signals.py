"""Ctrl-C and its kin, as a request that the main loop answers with a fade."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def catching_stop_signals() -> Iterator[Callable[[], bool]]:
    """Yields a function that says whether SIGINT, SIGTERM or SIGHUP has come."""
    caught: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    # nohup ignores SIGHUP on purpose, and Windows has none.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    before = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in numbers}
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
