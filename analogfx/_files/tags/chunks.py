"""The metadata chunks of WAV, RF64, Wave64, AIFF and CAF, and AU's annotation."""

import io
import os
import re
from typing import BinaryIO

from ..layouts import AUDIO, Layout
from .base import MAX_BYTES, MAX_ITEMS, Rendered, Tags, decode, is_stale, splice, take
from .id3 import read_id3

# The audio's own description, padding, and what was measured from the old samples.
_NOT_COPIED = {*AUDIO, b"fmt ", b"fact", b"ds64", b"COMM", b"FVER", b"desc", b"kuki", b"pakt"}
_NOT_COPIED |= {b"JUNK", b"junk", b"PAD ", b"FLLR", b"free", b"mext", b"wave"}
_NOT_COPIED |= {b"PEAK", b"peak", b"levl", b"ovvw", b"ovwf", b"rgad", b"MD5 ", b"hash"}
_OF_CHANNELS = (b"chna", b"chan", b"CHAN")
_WELL_KNOWN = (b"LIST", b"id3 ", b"ID3 ", b"bext", b"iXML", b"cue ")
_TEXT = {
    b"INAM": "title",
    b"IART": "artist",
    b"IPRD": "album",
    b"ICRD": "date",
    b"ITRK": "tracknumber",
    b"IPRT": "tracknumber",
    b"IGNR": "genre",
    b"ICMT": "comment",
    b"ICOP": "copyright",
    b"NAME": "title",
    b"AUTH": "artist",
    b"ANNO": "comment",
    b"(c) ": "copyright",
}
_XML_LOUDNESS = re.compile(
    rb"<(LOUDNESS|loudnessMetadata|(?:BWF_)?(?:LOUDNESS_(?:VALUE|RANGE)|MAX_TRUE_PEAK_LEVEL"
    rb"|MAX_(?:MOMENTARY|SHORT_TERM)_LOUDNESS))(?: [^<>]{0,500})?>.{0,2000}?</\1>",
    re.DOTALL,
)
# EBU Tech 3285: from version 2, five loudness fields, where 0x7FFF means "not measured".
_BEXT_VERSION, _BEXT_LOUDNESS = slice(346, 348), slice(412, 422)
_CHANNEL_MASK = slice(20, 24)
_AU_HEADER_BYTES = 24


class ChunkTags(Tags):
    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.containers = layout.containers
        self._layout = layout
        self._chunks: list[tuple[bytes, bytes]] = []
        self._channel_mask = b""
        self._code_page = 0

    def read(self, file: BinaryIO) -> None:
        end, room = file.seek(0, os.SEEK_END), MAX_BYTES
        for chunk in self._layout.chunks(file):
            file.seek(chunk.start)
            if chunk.name == b"fmt " and _is_extensible(body := file.read(min(chunk.size, 40))):
                self._channel_mask = body[_CHANNEL_MASK]
            if chunk.name in _NOT_COPIED:
                continue
            if chunk.start + chunk.size > end:  # perhaps audio, after a header that is stale
                self.whole &= chunk.name not in _WELL_KNOWN
            elif chunk.size > room:
                self.whole = False
            else:
                room -= chunk.size
                if body := self._still_true(chunk.name, take(file, chunk.size)):
                    self._chunks.append((chunk.id, body))

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        layout = self._layout
        own = {chunk.name: chunk for chunk in layout.chunks(file)}
        if rendered.same_channels and b"fmt " in own:
            file.seek(start := own[b"fmt "].start)
            if _is_extensible(file.read(own[b"fmt "].size)):
                file.seek(start + _CHANNEL_MASK.start)
                file.write(self._channel_mask)
        data = b"".join(
            layout.packed(chunk_id, body)
            for chunk_id, body in self._chunks
            if rendered.same_channels or chunk_id not in _OF_CHANNELS
        )
        if not data:
            return
        if b"desc" in own:  # a CAF, whose audio comes last, and which states no total size
            start = own[b"data"].start - layout.id_bytes - layout.size_bytes
            splice(file, start, start, data)
            return
        file.write(bytes(-file.seek(0, os.SEEK_END) % layout.alignment) + data)
        size = file.tell() - (0 if layout.counted_header_bytes else 8)
        file.seek(own[b"ds64"].start if b"ds64" in own else layout.id_bytes)
        file.write(size.to_bytes(8 if b"ds64" in own else layout.size_bytes, layout.order))

    def _still_true(self, name: bytes, body: bytes) -> bytes:
        if name in (b"id3 ", b"ID3 "):
            tag = Tags()
            body = read_id3(io.BytesIO(body), tag)
            self.text |= tag.text  # which, unlike the others, states its encoding
            self.whole &= tag.whole
        elif name == b"bext" and len(body) >= _BEXT_LOUDNESS.stop:
            if int.from_bytes(body[_BEXT_VERSION], "little") >= 2:
                return body[: _BEXT_LOUDNESS.start] + b"\xff\x7f" * 5 + body[_BEXT_LOUDNESS.stop :]
        elif name in (b"iXML", b"axml"):
            return _XML_LOUDNESS.sub(b"", body)
        elif name == b"info":
            return _caf_strings(body)
        elif name == b"CSET":
            self._code_page = int.from_bytes(body[:2], self._layout.order)
        elif name == b"LIST" and body.startswith(b"INFO"):
            return self._info(body)
        elif name in _TEXT:
            self.text.setdefault(_TEXT[name], decode(body))
        return body

    def _info(self, body: bytes) -> bytes:
        """The list, rebuilt so that no item in it claims the bytes of another."""
        layout, items = self._layout._replace(first_chunk=4), [b"INFO"]
        for item in layout.chunks(io.BytesIO(body)):
            if len(text := body[item.start : item.start + item.size]) < item.size:
                self.whole = False
                break
            items.append(layout.packed(item.id, text))
            if item.name in _TEXT:
                self.text.setdefault(_TEXT[item.name], decode(text, self._code_page))
        return b"".join(items)


class AuTags(Tags):
    containers = ("AU",)
    _annotation = b""

    def read(self, file: BinaryIO) -> None:
        audio_start = int.from_bytes(take(file, _AU_HEADER_BYTES)[4:8])
        self._annotation = take(file, audio_start - _AU_HEADER_BYTES)

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        splice(file, _AU_HEADER_BYTES, _AU_HEADER_BYTES, self._annotation)
        splice(file, 4, 8, (_AU_HEADER_BYTES + len(self._annotation)).to_bytes(4))


def _is_extensible(format_chunk: bytes) -> bool:
    return len(format_chunk) >= 40 and format_chunk.startswith(b"\xfe\xff")


def _caf_strings(body: bytes) -> bytes:
    strings = body[4:].split(b"\0", 2 * MAX_ITEMS)[:-1]
    pairs = zip(strings[::2], strings[1::2], strict=False)
    kept = [b"%b\0%b\0" % pair for pair in pairs if pair[0] and not is_stale(decode(pair[0]))]
    return len(kept).to_bytes(4) + b"".join(kept)
