"""The live display: meters in a terminal, or a plain line now and then."""

from collections.abc import Iterator
from contextlib import contextmanager

from .status import Level, Status

__all__ = ["Display", "Level", "Status", "open_display"]


class Display:
    def show(self, status: Status) -> None:
        """Take one frame's facts. Call it about 20 times a second."""


@contextmanager
def open_display(plain: bool) -> Iterator[Display]:
    yield Display()
