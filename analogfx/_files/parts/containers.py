"""Where one Ogg, MP4 or Matroska file ends and the next begins."""

from typing import BinaryIO

from .part import Part, read_at, search
from .tags import before_any_tags

_OGG_FIRST_PAGE = rb"OggS\x00\x02\x00{8}....\x00{4}"
_OGG_LATER_PAGE = rb"OggS\x00[\x00\x01\x04\x05]"
_MAX_OGG_PAGE_BYTES = 65_307
_MATROSKA_HEADER = rb"\x1a\x45\xdf\xa3.{1,40}(?:matroska|webm)"
_MATROSKA_SEGMENT = b"\x18\x53\x80\x67"


def find_ogg_part(file: BinaryIO, start: int, end: int) -> Part:
    """Each link of a chain opens with the first pages of all its streams (RFC 3533)."""
    body = search(file, _OGG_LATER_PAGE, start + 1, end)
    resume = search(file, _OGG_FIRST_PAGE, body, end)
    has_tracks = search(file, _OGG_FIRST_PAGE, start + 1, body) < body
    end = before_any_tags(file, body, resume)
    cut_short = _last_page_is_cut(file, start, end)
    return Part(start, end, resume, cut_short=cut_short, has_tracks=has_tracks)


def _last_page_is_cut(file: BinaryIO, start: int, end: int) -> bool:
    start = max(start, end - _MAX_OGG_PAGE_BYTES)
    page = b"".join(read_at(file, start, end - start).rpartition(b"OggS\0")[1:])
    sizes = page[27 : 27 + int.from_bytes(page[26:27])]
    return len(page) < 27 + len(sizes) + sum(sizes)


def find_mp4_part(file: BinaryIO, start: int, end: int) -> Part:
    position = start
    while position < end:
        box = read_at(file, position, 16)
        if box[4:8] == b"ftyp" and position > start:
            return Part(start, position)
        size = int.from_bytes(box[8:] if box.startswith(b"\0\0\0\1") else box[:4])
        if size < 8:
            break
        position += size
    return Part(start, end)


def find_matroska_part(file: BinaryIO, start: int, end: int) -> Part:
    """A segment that states its size is skipped, which saves searching hours of video."""
    size_field = read_at(file, start, 128).partition(_MATROSKA_SEGMENT)[2][:8]
    size = int.from_bytes(size_field[1:]) if size_field.startswith(b"\1") else 0
    body = start + size if 0 < size < end - start else start + 1
    return Part(start, search(file, _MATROSKA_HEADER, body, end))
