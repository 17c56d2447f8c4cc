"""Ending cleanly on a signal."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def signals_as_exits() -> Iterator[None]:
    """Let `kill`, Ctrl-Break and a closed terminal unwind the stack, leaving no draft file."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    names = ("SIGTERM", "SIGHUP", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
