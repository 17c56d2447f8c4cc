"""Finding and decoding the files of one netlist, within the limits."""

import codecs
import os
import re
import stat
from pathlib import Path

from ..parts import NetlistError, Place
from . import limits

_LINE_BREAK = re.compile(r"\r\n|\r|\n")
_LTSPICE_LIBRARY = re.compile(
    r"(ltspice|\bltc\b).*[\\/]lib[\\/]"
    r"|(^|[\\/])(standard\.(dio|bjt|jft|mos)|opamp\.sub|universalopamp\w*\.(sub|lib))$",
    re.IGNORECASE,
)


class Files:
    """Reads files, and keeps count of what they add up to."""

    def __init__(self) -> None:
        self.paths: list[Path] = []
        self._bytes_left = limits.BYTES
        self._lines_left = limits.LINES

    def read(self, path: Path, place: Place) -> list[str]:
        """A file's lines. `place` is what asked for it."""
        called = f'"{path.name}"' if place.line else "it"
        try:
            # Opening a pipe waits for a writer, and opening a device may set it going.
            if not stat.S_ISREG(path.stat().st_mode):
                raise place.error(f"{called} is not an ordinary file.")
            with os.fdopen(os.open(path, _READ_WITHOUT_WAITING), "rb") as file:
                data = file.read(self._bytes_left + 1) or b""
        except OSError as error:
            raise place.error(f"cannot read {called}: {error.strerror}.") from None
        except NetlistError:
            raise
        except ValueError:
            raise place.error(f"{called} is not a file's name.") from None
        self.paths.append(path)
        self._spend(len(data), place)
        text = decode(data)
        if "\0" in text:
            raise place.error(f"{called} is not text. Export a SPICE netlist.")
        return self._split(text, place)

    def take(self, text: str, place: Place) -> list[str]:
        """The lines of a netlist that is already in memory."""
        self._spend(len(text), place)
        return self._split(text.removeprefix("\ufeff"), place)

    def _spend(self, size_bytes: int, place: Place) -> None:
        self._bytes_left -= size_bytes
        if self._bytes_left < 0:
            raise place.error(f"the netlist and its includes exceed {limits.BYTES / 1e6:g} MB.")

    def _split(self, text: str, place: Place) -> list[str]:
        lines = _LINE_BREAK.split(text, self._lines_left + 1)
        self._lines_left -= len(lines)
        if self._lines_left < 0:
            raise place.error(f"the netlist and its includes exceed {limits.LINES:,} lines.")
        return lines


_READ_WITHOUT_WAITING = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16 with or without a mark, or else Windows' Latin-1."""
    head = data[:200]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif head.count(0) > len(head) // 8:
        little = head[1::2].count(0) >= head[::2].count(0)
        text = data.decode("utf-16-le" if little else "utf-16-be", "replace")
    else:
        # A line at a time, since a model pasted from an old file keeps its old encoding.
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = "\n".join(map(_decode_line, data.split(b"\n", limits.LINES)))
    return text.removeprefix("\ufeff").rstrip("\0").replace("\x1a", "")  # DOS ends with Ctrl-Z


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def find(name: str, folder: Path) -> Path | None:
    """The file that an include means, whatever its case and slashes.

    A path from another computer is also tried by its last parts, beside the netlist.
    """
    steps = [step for step in re.split(r"[\\/]", name) if step]
    starts = [(folder, steps), (folder, steps[-2:]), (folder, steps[-1:])]
    if name.startswith("~"):
        starts.insert(0, (Path.home(), steps[1:]))
    elif anchor := Path(name).anchor:
        starts[0] = (Path(anchor), list(Path(name).parts[1:]))
    return next(filter(None, (_walk(start, rest) for start, rest in starts if rest)), None)


def _walk(path: Path, steps: list[str]) -> Path | None:
    try:
        for step in steps:
            if (path / step).exists():
                path /= step
            else:
                path = min(entry for entry in path.iterdir() if entry.name.lower() == step.lower())
    except (OSError, ValueError):
        return None
    return path


def comes_with_ltspice(name: str) -> bool:
    return _LTSPICE_LIBRARY.search(name) is not None
