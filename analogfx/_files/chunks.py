"""The chunks of WAV, AIFF and CAF files: what libsndfile neither reports nor keeps."""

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
_MAX_METADATA_BYTES = 16 << 20
_CHANNEL_MASK_OFFSET = 20

# A program that writes to a pipe cannot know the length, and puts one of these in its place.
_UNKNOWN_SIZES = (range(0x7F00_0000, 0x7F00_0010), range(0x7FFF_0000, 0x8000_0001), [0xFFFF_FFFF])

# Time stamps, ID3 tags, markers and loops: all still true of audio that keeps its timing.
_METADATA = {b"bext", b"iXML", b"id3 ", b"ID3 ", b"cue ", b"smpl", b"inst", b"acid", b"adtl"}
_METADATA |= {b"MARK", b"INST", b"COMT"}


class Chunk(NamedTuple):
    name: bytes  # for a LIST, the name of the list
    start: int  # of its contents
    size: int


class _Extensible(NamedTuple):
    channels: int
    mask_position: int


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


def copy_metadata(source_path: Path, target: BinaryIO) -> None:
    """Add the source's metadata chunks and speaker layout to a finished file of its kind."""
    with source_path.open("rb") as source:
        kind = source.read(4)
        target.seek(0)
        if kind not in _BYTE_ORDERS or target.read(4) != kind:
            return
        _copy_channel_mask(source, target)
        wanted = [chunk for chunk in _chunks(source) if chunk.name in _METADATA]
        room = min(_MAX_METADATA_BYTES, 0xFFFF_FF00 - target.seek(0, os.SEEK_END))
        for chunk in wanted:
            length = _HEADER_BYTES + chunk.size
            source.seek(chunk.start - _HEADER_BYTES)
            if length < room and len(data := source.read(length)) == length:
                target.write(bytes(target.tell() % 2) + data + bytes(length % 2))
                room -= length + 2
    size = target.tell() - _HEADER_BYTES
    target.seek(4)
    target.write(size.to_bytes(4, _BYTE_ORDERS[kind]))


def _copy_channel_mask(source: BinaryIO, target: BinaryIO) -> None:
    here, there = _extensible_format(source), _extensible_format(target)
    if here and there and here.channels == there.channels:
        source.seek(here.mask_position)
        target.seek(there.mask_position)
        target.write(source.read(4))


def _extensible_format(file: BinaryIO) -> _Extensible | None:
    for chunk in _chunks(file):
        file.seek(chunk.start)
        if chunk.name == b"fmt " and chunk.size >= 40 and file.read(2) == b"\xfe\xff":
            return _Extensible(
                int.from_bytes(file.read(2), "little"), chunk.start + _CHANNEL_MASK_OFFSET
            )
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
