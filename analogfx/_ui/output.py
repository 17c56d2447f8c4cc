"""Standard output and error during a show, when nothing that prints may be kept waiting."""

import codecs
import io
import locale
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO

from .outlet import Outlet


def encoding_of(stream: TextIO) -> str:
    """What is safe to write. Under LC_ALL=C Python writes UTF-8, but the terminal expects ASCII."""
    written = codecs.lookup(stream.encoding or "ascii").name
    if os.name == "posix" and codecs.lookup(locale.getencoding()).name != written:
        return "ascii"
    return written


def outlet_of(stream: TextIO | None) -> Outlet | None:
    buffer = getattr(stream, "buffer", None)
    return buffer if isinstance(buffer, Outlet) else None


@contextmanager
def never_blocking() -> Iterator[None]:
    """Send `sys.stdout` and `sys.stderr` through outlets. It may be nested."""
    outlets: dict[object, Outlet] = {}
    with ExitStack() as stack:
        for stream, redirect in ((sys.stdout, redirect_stdout), (sys.stderr, redirect_stderr)):
            if outlet_of(stream) or (place := _destination(stream)) is None:
                continue
            with suppress(OSError):
                stream.flush()
            if place not in outlets:  # One for both, where it can be, keeps their lines in order.
                outlets[place] = stack.enter_context(Outlet(stream.fileno()))
            text = io.TextIOWrapper(
                outlets[place], stream.encoding, stream.errors, write_through=True
            )
            stack.enter_context(redirect(text))
        if outlets:
            _let_libraries_drop_their_warnings()
        try:
            yield
        finally:
            for outlet in outlets.values():
                outlet.drain()


def _destination(stream: TextIO | None) -> object:
    """Equal for two streams that lead to one place. None for one that is closed, or in memory."""
    if stream is None:
        return None
    try:
        facts = os.fstat(stream.fileno())
    except (OSError, ValueError):
        return None
    return (facts.st_dev, facts.st_ino) if facts.st_ino else stream  # Windows numbers no pipe.


def _let_libraries_drop_their_warnings() -> None:
    """ALSA and PipeWire write straight to descriptor 2, from any thread and until the exit.

    A terminal or a pipe that is opened afresh has flags of its own, which the shell does not share.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            if os.isatty(2) or stat.S_ISFIFO(os.fstat(2).st_mode):
                ours = os.open("/proc/self/fd/2", os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
                os.dup2(ours, 2)
                os.close(ours)
