"""The live display: meters in a terminal, or a plain line now and then."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from .output import never_blocking, outlet_of
from .plain import PlainDisplay
from .route import sockets_text
from .status import Status
from .tuner_plain import PlainTuner

__all__ = [
    "Display",
    "PlainTuner",
    "Status",
    "can_draw",
    "help_pages",
    "never_blocking",
    "open_display",
    "sockets_text",
]


class Display(Protocol):
    def show(self, status: Status) -> None:
        """Take one frame's facts. Call it about 15 times a second."""


def can_draw() -> bool:
    """Whether standard output is a terminal that can show the meters."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    if sys.platform == "win32" and is_terminal:
        from .console import escape_codes

        with escape_codes(sys.stdout.fileno()) as obeyed:
            is_terminal = obeyed
    return is_terminal and os.environ.get("TERM") not in ("dumb", "unknown")


def help_pages() -> int:
    """How many pages the help has in the terminal on standard output."""
    from .help import page_count
    from .screen import size_of

    return page_count(*size_of(1))


@contextmanager
def open_display(
    plain: bool, lines: type[PlainDisplay | PlainTuner] = PlainDisplay
) -> Iterator[Display]:
    """Meters if standard output is a terminal that can draw them, unless `plain`; else `lines`."""
    with never_blocking():
        stream = sys.stdout or io.StringIO()  # None when started with standard output closed.
        outlet = outlet_of(stream)
        if plain or outlet is None or not can_draw():
            display = lines(stream)
            yield display
            display.report()
            return

        from .live import LiveDisplay
        from .screen import Screen

        with Screen(outlet) as screen:
            yield LiveDisplay(stream, screen)
