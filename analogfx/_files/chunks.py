"""The chunks of WAV, AIFF and CAF files: what libsndfile does not report."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

_BYTE_ORDERS: dict[bytes, Literal["little", "big"]] = {
    b"RIFF": "little",
    b"RIFX": "big",
    b"FORM": "big",
}
_HEADER_BYTES = 8
_FIRST_CHUNK = 12
_CAF_HEADER_BYTES = 12
_FIRST_CAF_CHUNK = 8
_MAX_CHUNKS = 1000

# A program that writes to a pipe cannot know the length, and puts one of these in its place.
_UNKNOWN_SIZES = (range(0x7F00_0000, 0x7F00_0010), range(0x7FFF_0000, 0x8000_0001), [0xFFFF_FFFF])


class Chunk(NamedTuple):
    name: bytes  # for a LIST, the name of the list
    start: int  # of its contents
    size: int


def audio_bytes(path: Path) -> tuple[int | None, int] | None:
    """The bytes of audio that the header promises, and the bytes that are there.

    The promise is None if the length was left open. All is None for other kinds of file.
    """
    with path.open("rb") as file:
        chunks = list(_caf_chunks(file) if file.read(4) == b"caff" else _chunks(file))
        end = file.seek(0, os.SEEK_END)
    for chunk in chunks:
        if chunk.name in (b"data", b"SSND"):
            left_open = chunk.size < 0 or any(chunk.size in sizes for sizes in _UNKNOWN_SIZES)
            present = end - chunk.start if chunk is chunks[-1] else chunk.size
            return None if left_open else chunk.size, present
    return None


def _caf_chunks(file: BinaryIO) -> Iterator[Chunk]:
    """A size of -1 means that the chunk runs to the end of the file."""
    end = file.seek(0, os.SEEK_END)
    file.seek(_FIRST_CAF_CHUNK)
    for _ in range(_MAX_CHUNKS):
        if len(header := file.read(_CAF_HEADER_BYTES)) < _CAF_HEADER_BYTES:
            return
        chunk = Chunk(header[:4], file.tell(), int.from_bytes(header[4:], signed=True))
        yield chunk
        file.seek(chunk.start + chunk.size if 0 <= chunk.size < end else end)


def _chunks(file: BinaryIO) -> Iterator[Chunk]:
    file.seek(0)
    order = _BYTE_ORDERS.get(file.read(4))
    if order is None:
        return
    position = _FIRST_CHUNK
    for _ in range(_MAX_CHUNKS):
        file.seek(position)
        header = file.read(_HEADER_BYTES)
        if len(header) < _HEADER_BYTES or not re.fullmatch(rb"[\w ()]{4}", header[:4]):
            return
        name = file.read(4) if header[:4] == b"LIST" else header[:4]
        size = int.from_bytes(header[4:], order)
        yield Chunk(name, position + _HEADER_BYTES, size)
        position += _HEADER_BYTES + size + size % 2
