"""An error at a line of a preset, before the file's name is put in front of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._errors import PresetError


class Fault(Exception):
    def __init__(self, line: int | None, message: str) -> None:
        super().__init__(message)
        self.line = line

    def in_file(self, path: Path) -> str:
        return f"{path}:{self.line}: {self}" if self.line else f"{path}: {self}"


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Give this line to an error from the effects, which know nothing of files."""
    try:
        yield
    except PresetError as error:
        raise Fault(line, str(error)) from None


def quoted(text: str) -> str:
    """A user's text for a message, cut short if it is long."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
