"""A stretch of a file that a decoder can take as a whole file."""

import io
import os
import re
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

_SEARCH_BYTES = 1 << 15
_LONGEST_MATCH_BYTES = 64


class Part(NamedTuple):
    start: int
    end: int
    resume: int | None = None
    """Where the next part may start, if not at `end`."""
    patches: tuple[tuple[int, bytes], ...] = ()
    """Positions in the file, and what a true header would hold there."""
    samples_start: int | None = None
    """Set if the samples run from here to `end`, and the header cannot count that many."""
    understated: bool = False
    """The header states a length, and there is more."""
    cut_short: bool = False
    has_tracks: bool = False
    """Holds several streams, of which libsndfile would see only the first."""
    stray_bytes: int = 0
    """How much follows that is neither audio nor a tag."""

    def is_all_of(self, path: Path) -> bool:
        return not self.patches and (self.start, self.end) == (0, path.stat().st_size)


class Window(io.RawIOBase):
    """A part as a file of its own, with its header put right."""

    def __init__(self, path: Path, part: Part) -> None:
        self._part = part
        self._position = 0
        self._file = path.open("rb")

    def readinto(self, buffer: Any) -> int:
        start = self._part.start + self._position
        data = bytearray(read_at(self._file, start, min(len(buffer), self._part.end - start)))
        for position, patch in self._part.patches:
            for index, byte in enumerate(patch, position - start):
                if 0 <= index < len(data):
                    data[index] = byte
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        size = self._part.end - self._part.start
        origin = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: size}[whence]
        self._position = max(origin + offset, 0)
        return self._position

    def close(self) -> None:
        self._file.close()
        super().close()


def read_at(file: BinaryIO, position: int, count: int) -> bytes:
    if count <= 0:
        return b""
    file.seek(position)
    return file.read(count)


def search(file: BinaryIO, pattern: bytes, start: int, end: int) -> int:
    """Where a short pattern next matches, or `end`."""
    for position in range(start, end, _SEARCH_BYTES):
        data = read_at(file, position, min(_SEARCH_BYTES + _LONGEST_MATCH_BYTES, end - position))
        if match := re.search(pattern, data, re.DOTALL):
            return position + match.start()
    return end
