"""The tags around an MP3's audio: ID3v2 before it; APE, Lyrics3 and ID3v1 after it."""

import io
import os
import re
import struct
from typing import BinaryIO

from .base import MAX_ITEMS, Damaged, Rendered, Tags, decode, is_stale, splice, take
from .id3 import new_id3, read_id3

_V1_BYTES = 128
_V1_EXTENSION_BYTES = 227
_V1_FIELDS = {
    "title": slice(3, 33),
    "artist": slice(33, 63),
    "album": slice(63, 93),
    "date": slice(93, 97),
    "comment": slice(97, 127),
}
_APE_FOOTER = struct.Struct("<8s4I8x")
_APE_HAS_HEADER, _APE_IS_HEADER = 1 << 31, 1 << 29


class Mp3Tags(Tags):
    containers = ("MP3",)

    def __init__(self, text: dict[str, str] | None = None) -> None:
        super().__init__()
        self._before = new_id3(text or {})
        self._after = b""

    def read(self, file: BinaryIO) -> None:
        self._before = read_id3(file, self)
        end = file.seek(0, os.SEEK_END)
        if (v1 := _ending_at(file, end, _V1_BYTES)).startswith(b"TAG"):
            self._note_v1(v1)
            extension = _ending_at(file, end - _V1_BYTES, _V1_EXTENSION_BYTES)
            self._after = extension + v1 if extension.startswith(b"TAG+") else v1
        end -= len(self._after)
        if lyrics := re.fullmatch(rb"(\d{6})LYRICS200", _ending_at(file, end, 15)):
            size = int(lyrics[1]) + 15
            if (block := _ending_at(file, end, size)).startswith(b"LYRICSBEGIN"):
                self._after, end = block + self._after, end - size
        self._after = _ape(file, end) + self._after

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        splice(file, 0, 0, self._before)
        file.seek(0, os.SEEK_END)
        file.write(self._after)

    def _note_v1(self, tag: bytes) -> None:
        for name, field in _V1_FIELDS.items():
            if text := decode(tag[field]).strip():
                self.text.setdefault(name, text)
        if tag[125] == 0 and tag[126]:
            self.text.setdefault("tracknumber", str(tag[126]))


def _ending_at(file: BinaryIO, end: int, size: int) -> bytes:
    if not 0 <= size <= end:
        return b""
    file.seek(end - size)
    return take(file, size)


def _ape(file: BinaryIO, end: int) -> bytes:
    """The APE tag that ends here, if any, less its stale items."""
    if not (footer := _ending_at(file, end, _APE_FOOTER.size)).startswith(b"APETAGEX"):
        return b""
    magic, version, size, count, flags = _APE_FOOTER.unpack(footer)
    if count > MAX_ITEMS:
        raise Damaged
    stored, items = io.BytesIO(_ending_at(file, end, size)), []
    for _ in range(count):
        item = take(stored, 8)
        while (letter := take(stored, 1)) != b"\0" and len(item) < 8 + 255:
            item += letter
        value = take(stored, int.from_bytes(item[:4], "little"))
        if not is_stale(decode(item[8:])):
            items.append(item + b"\0" + value)
    if not items:
        return b""
    data = b"".join(items)
    fields = (magic, version, len(data) + _APE_FOOTER.size, len(items))
    header = _APE_FOOTER.pack(*fields, flags | _APE_IS_HEADER) if flags & _APE_HAS_HEADER else b""
    return header + data + _APE_FOOTER.pack(*fields, flags)
