"""The comment packet of Ogg Vorbis and Opus, and the pages that carry it (RFC 3533)."""

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from .base import MAX_BYTES, Damaged, Rendered, splice, take
from .comments import CommentTags

_HEADER = struct.Struct("<5sBqIIIB")
_MAGIC = b"OggS\0"
_CONTINUED = 1
_FULL = 255
_VORBIS, _OPUS = b"\3vorbis", b"OpusTags"
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class Page(NamedTuple):
    flags: int
    granule: int
    serial: int
    number: int
    lacing: bytes
    body: bytes

    def __bytes__(self) -> bytes:
        page = bytearray(_HEADER.pack(_MAGIC, *self[:4], 0, len(self.lacing)))
        page += self.lacing + self.body
        # Ogg's checksum is zlib's with the bits in the other order, and without its inversions.
        mirrored = zlib.crc32(page.translate(_MIRRORED), 0xFFFF_FFFF) ^ 0xFFFF_FFFF
        page[22:26] = mirrored.to_bytes(4).translate(_MIRRORED)
        return bytes(page)


class OggTags(CommentTags):
    containers = ("OGG",)

    def read(self, file: BinaryIO) -> None:
        for number, packet in enumerate(_packets(file)):
            if number == 1:
                start = next((len(m) for m in (_VORBIS, _OPUS) if packet.startswith(m)), 4)
                self._read_comments(packet[start:])  # in Ogg FLAC, after a block's header
                return

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        file.seek(0)
        serial = next(pages(file)).serial
        start = file.tell()
        packets = _packets(file)
        if (own := next(packets)).startswith(_VORBIS):  # its code books share the page
            comments = self._comments_for(own.removeprefix(_VORBIS), rendered)
            headers = [_VORBIS + comments + b"\1", next(packets)]
        else:
            headers = [_OPUS + self._comments_for(own.removeprefix(_OPUS), rendered)]
        new = list(_header_pages(headers, serial))
        data = b"".join(map(bytes, new))
        splice(file, start, file.tell(), data)
        position = file.seek(start + len(data))
        for number, page in enumerate(pages(file), 1 + len(new)):
            if page.number == number:
                break
            file.seek(position)
            position += file.write(bytes(page._replace(number=number)))


def pages(file: BinaryIO) -> Iterator[Page]:
    """From the file's position, for as long as there are pages."""
    while len(header := file.read(_HEADER.size)) == _HEADER.size and header.startswith(_MAGIC):
        _, flags, granule, serial, number, _, segments = _HEADER.unpack(header)
        lacing = take(file, segments)
        yield Page(flags, granule, serial, number, lacing, take(file, sum(lacing)))


def _packets(file: BinaryIO) -> Iterator[bytes]:
    """Those of the first stream."""
    packet, serial = bytearray(), None
    for page in pages(file):
        if file.tell() > MAX_BYTES * 2:
            break
        serial = page.serial if serial is None else serial
        position = 0
        for size in page.lacing if page.serial == serial else ():
            packet += page.body[position : position + size]
            position += size
            if size < _FULL:
                yield bytes(packet)
                packet.clear()
    raise Damaged


def _header_pages(packets: list[bytes], serial: int) -> Iterator[Page]:
    lacing = b"".join(b"\xff" * (len(p) // _FULL) + bytes([len(p) % _FULL]) for p in packets)
    data, position = b"".join(packets), 0
    for number, start in enumerate(range(0, len(lacing), _FULL), 1):
        sizes = lacing[start : start + _FULL]
        flags = _CONTINUED if start and lacing[start - 1] == _FULL else 0
        granule = -1 if min(sizes) == _FULL else 0  # -1: no packet ends here
        yield Page(flags, granule, serial, number, sizes, data[position : position + sum(sizes)])
        position += sum(sizes)
