"""What a terminal or a service manager does to the process: signals, and closed streams."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def catching_stop_signals() -> Iterator[Callable[[], bool]]:
    """Yields a function that says whether SIGINT, SIGTERM, SIGHUP or Ctrl-Break has come."""
    caught: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    # nohup ignores SIGHUP on purpose, and Windows has none.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    if hasattr(signal, "SIGBREAK"):
        numbers.append(signal.SIGBREAK)
    before = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in numbers}
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def fill_closed_streams() -> None:
    """Or a recording could get descriptor 2, and a library's warnings would be written into it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
