"""How WAV, Wave64, AIFF, CAF and AU say where their samples are."""

import re
from typing import BinaryIO, NamedTuple

from ..layouts import LAYOUTS, MAX_CHUNKS, Layout
from .part import read_at

CHUNK_NAME = rb"[\w ()]{4}"
KNOWN_CHUNK = (
    rb"LIST|list|id3 |ID3 |bext|iXML|axml|cue |smpl|inst|acid|JUNK|junk|PAD |PEAK|_PMX|cart|fact"
    rb"|MARK|INST|COMT|NAME|AUTH|ANNO|APPL|COMM|info|pakt|free"
)
_AU = Layout(("AU",), "big")

# A program that writes to a pipe cannot know the length, and puts one of these in its place.
_OPEN_SIZES = (
    range(0x7EFF_FF00, 0x7F00_0010),
    range(0x7FFF_0000, 0x8000_0001),
    range(2**32 - 1, 2**32),
    range(2**63 - 256, 2**64),
)


class Data(NamedTuple):
    """The chunk of samples, as the header has it."""

    layout: Layout
    start: int
    size: int
    size_position: int
    size_bytes: int
    lead_bytes: int = 0  # counted in `size`, before the first sample

    @property
    def left_open(self) -> bool:
        return self.size < self.lead_bytes or any(self.size in sizes for sizes in _OPEN_SIZES)

    def size_patch(self, size: int) -> tuple[int, bytes]:
        counted = size + self.layout.counted_header_bytes
        return self.size_position, counted.to_bytes(self.size_bytes, self.layout.order)


def find_data(file: BinaryIO, start: int, end: int) -> Data | None:
    head = read_at(file, start, 36)
    kind, layout = head[:4], LAYOUTS.get(head[:4], _AU)
    if kind == b".snd":
        offset, size = int.from_bytes(head[4:8]), int.from_bytes(head[8:12])
        return Data(layout, start + offset, size, start + 8, 4) if offset < end - start else None
    position = start + layout.first_chunk
    for _ in range(MAX_CHUNKS):
        body = position + layout.header_bytes
        if body > end or not re.match(
            CHUNK_NAME, header := read_at(file, position, layout.header_bytes)
        ):
            break
        size = layout.body_bytes(header)
        if header.startswith(b"data") and head[12:16] == b"ds64":
            return Data(layout, body, int.from_bytes(head[28:], "little"), start + 28, 8)
        if header.startswith((b"data", b"SSND")):
            lead = 8 + int.from_bytes(file.read(4)) if kind == b"FORM" else 4 * (kind == b"caff")
            return Data(layout, body, size, body - layout.size_bytes, layout.size_bytes, lead)
        position = body + size + -size % layout.alignment
    return None
