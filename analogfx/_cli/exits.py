"""Ending cleanly on a signal."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def signals_as_exits() -> Iterator[None]:
    """Let `kill` and a closed terminal unwind the stack, so that no draft file stays behind."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
