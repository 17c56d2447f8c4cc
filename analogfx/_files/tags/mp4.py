"""The user data of M4A and MP4 files. ffmpeg would copy only the tags that it knows."""

import io
import os
from collections.abc import Container, Iterator
from typing import BinaryIO, NamedTuple

from .base import MAX_ITEMS, Damaged, Rendered, Tags, decode, is_stale, splice, take

_LEADING_TO_TAGS = (b"udta", b"meta", b"ilst")


class _Box(NamedTuple):
    name: bytes
    start: int
    body: int
    end: int


class Mp4Tags(Tags):
    containers = ("ipod", "mp4", "mov")
    _boxes = b""

    def read(self, file: BinaryIO) -> None:
        for name, body in _children(_movie(file)[1]):
            if name in _LEADING_TO_TAGS:
                self._boxes += _packed(name, _still_true(name, body))

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        """ffmpeg puts the movie's box last, so that no offset into the audio changes."""
        if self._boxes:
            box, movie = _movie(file)
            own = [_packed(*child) for child in _children(movie) if child[0] != b"udta"]
            splice(file, box.start, box.end, _packed(b"moov", b"".join(own) + self._boxes))


def _movie(file: BinaryIO) -> tuple[_Box, bytes]:
    for box in _boxes(file):
        if box.name == b"moov":
            file.seek(box.body)
            return box, take(file, box.end - box.body)
    raise Damaged


def _still_true(name: bytes, body: bytes, stale: Container[bytes] = ()) -> bytes:
    """Each level holds only the next, so the depth is bounded."""
    version = body[:4] if name == b"meta" and body[4:8] != b"hdlr" else b""  # not in QuickTime
    inner = _LEADING_TO_TAGS[_LEADING_TO_TAGS.index(name) + 1 :]
    kept, children = [version], _children(body[len(version) :])
    stale_inside = _stale_numbers(dict(children).get(b"keys", b""))
    for child, content in children:
        if child == b"----" and is_stale(decode(dict(_children(content)).get(b"name", b"")[4:])):
            continue
        if child != b"ludt" and child not in stale:  # the first is measured loudness
            true = _still_true(child, content, stale_inside) if child in inner else content
            kept.append(_packed(child, true))
    return b"".join(kept)


def _stale_numbers(keys: bytes) -> set[bytes]:
    """QuickTime's tags are named by their place in a list of keys."""
    numbered = enumerate(_children(keys[8:]), 1)
    return {number.to_bytes(4) for number, (_, key) in numbered if is_stale(decode(key))}


def _boxes(file: BinaryIO) -> Iterator[_Box]:
    end, start = file.seek(0, os.SEEK_END), 0
    for _ in range(MAX_ITEMS):
        if end - file.seek(start) < 8:
            return
        header = file.read(8)
        size = int.from_bytes(header[:4]) or end - start
        size = int.from_bytes(take(file, 8)) if size == 1 else size
        if not file.tell() <= start + size <= end:
            break
        yield _Box(header[4:], start, file.tell(), start + size)
        start += size
    raise Damaged


def _children(body: bytes) -> list[tuple[bytes, bytes]]:
    return [(box.name, body[box.body : box.end]) for box in _boxes(io.BytesIO(body))]


def _packed(name: bytes, body: bytes) -> bytes:
    return (8 + len(body)).to_bytes(4) + name + body
