"""How WAV, RF64, Wave64, AIFF and CAF lay out their chunks."""

import os
import re
from collections.abc import Iterator
from typing import BinaryIO, Literal, NamedTuple

MAX_CHUNKS = 10_000
AUDIO = (b"data", b"SSND")
_NAME = re.compile(rb"[ -~]{4}")


class Chunk(NamedTuple):
    id: bytes  # in Wave64, a GUID that starts with the name
    start: int  # of its contents
    size: int

    @property
    def name(self) -> bytes:
        return self.id[:4]


class Layout(NamedTuple):
    containers: tuple[str, ...]
    order: Literal["little", "big"]
    first_chunk: int = 12
    id_bytes: int = 4
    size_bytes: int = 4
    alignment: int = 2
    counted_header_bytes: int = 0

    @property
    def header_bytes(self) -> int:
        return self.id_bytes + self.size_bytes

    def body_bytes(self, header: bytes) -> int:
        size = int.from_bytes(header[self.id_bytes : self.header_bytes], self.order)
        return max(size - self.counted_header_bytes, 0)

    def chunks(self, file: BinaryIO) -> Iterator[Chunk]:
        """The last may claim more than the file holds."""
        end = file.seek(0, os.SEEK_END)
        position, long_size = self.first_chunk, 0
        for _ in range(MAX_CHUNKS):
            file.seek(position)
            header = file.read(self.header_bytes)
            start = position + self.header_bytes
            size = int.from_bytes(header[self.id_bytes :], self.order) - self.counted_header_bytes
            if start > end or size < 0 or not _NAME.match(header) or header[:4] in LAYOUTS:
                return
            if header.startswith(b"ds64"):
                long_size = int.from_bytes(file.read(16)[8:], "little")
            elif header.startswith(b"data"):
                size = long_size or size
            yield Chunk(header[: self.id_bytes], start, size)
            position = file.seek(min(start + size, end))
            if not _NAME.match(file.read(4)):  # some programs leave the padding out
                position += -size % self.alignment

    def packed(self, chunk_id: bytes, body: bytes) -> bytes:
        size = (len(body) + self.counted_header_bytes).to_bytes(self.size_bytes, self.order)
        return chunk_id + size + body + bytes(-len(body) % self.alignment)


_WAV = Layout(("WAV", "WAVEX", "RF64"), "little")
LAYOUTS = {
    b"RIFF": _WAV,
    b"RF64": _WAV,
    b"BW64": _WAV,
    b"RIFX": Layout((), "big"),  # never written
    b"FORM": Layout(("AIFF",), "big"),
    b"riff": Layout(("W64",), "little", 40, 16, 8, alignment=8, counted_header_bytes=24),
    b"caff": Layout(("CAF",), "big", 8, size_bytes=8, alignment=1),
}
