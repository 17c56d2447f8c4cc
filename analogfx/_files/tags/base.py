"""What the tags of all formats have in common."""

import os
import re
from typing import BinaryIO, NamedTuple

MAX_BYTES = 64 << 20
MAX_ITEMS = 10_000
_MOVE_BYTES = 1 << 20

# Figures measured from the old audio: its loudness, peaks, length, padding and checksums.
_STALE_NAME = re.compile(
    r"(replaygain|r128|mp3gain)_.*|rg_(radio|audiophile|peak)|itun(norm|smpb)|encoding params"
    r"|peakvalue|averagelevel|(album )?dynamic range|loudness_?(value|range)|(audio_?)?md5"
    r"|accuraterip.*|t?length|tlen|(bps|duration|number_of_\w+|_statistics_\w+)(-\w+)?",
    re.IGNORECASE,
)


class Rendered(NamedTuple):
    """The audio that the tags must be true of."""

    frames: int
    same_channels: bool


class Tags:
    """A file's metadata, without what a render makes false. Reading keeps what precedes damage."""

    containers: tuple[str, ...] = ()
    """Those that `add_to` takes."""

    def __init__(self) -> None:
        self.text: dict[str, str] = {}
        """The common tags, which cross formats."""
        self.whole = True

    def read(self, file: BinaryIO) -> None:
        """Raises Damaged."""

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        """`file` is finished, and has no tags yet."""


class Damaged(Exception):
    """A tag cannot be read any further, or is over the limits."""


def is_stale(name: str) -> bool:
    return _STALE_NAME.fullmatch(name) is not None


def take(file: BinaryIO, size: int) -> bytes:
    if not 0 <= size <= MAX_BYTES or len(data := file.read(size)) < size:
        raise Damaged
    return data


def decode(data: bytes, code_page: int = 0) -> str:
    """Text that may not state its encoding. Other encodings are seldom valid as UTF-8."""
    data = data.partition(b"\0")[0]
    for encoding in (f"cp{code_page}", "utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return data.decode("latin-1")


def splice(file: BinaryIO, start: int, end: int, data: bytes) -> None:
    """Put `data` in place of the bytes from `start` to `end`, in constant memory."""
    size = file.seek(0, os.SEEK_END)
    shift = start + len(data) - end
    positions = range(end, size if shift else end, _MOVE_BYTES)
    for position in reversed(positions) if shift > 0 else positions:
        file.seek(position)
        piece = file.read(min(_MOVE_BYTES, size - position))
        file.seek(position + shift)
        file.write(piece)
    file.seek(start)
    file.write(data)
    file.truncate(size + shift)
