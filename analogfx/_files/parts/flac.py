"""Where a FLAC file ends, and whether it holds more than it says (RFC 9639)."""

import re
from typing import BinaryIO

from .part import Part, read_at, search
from .tags import after_tags, before_tags

_NEXT_FILE = rb"fLaC[\x00\x80]\x00\x00\x22"
_TOTAL_OFFSET = 21  # 36 bits, from the middle of this byte
_TAIL_BYTES = 1 << 17


def find_part(file: BinaryIO, start: int, end: int) -> Part:
    resume = _next_file(file, start, end)
    part = Part(start, before_tags(file, start + 1, resume), resume)
    head = read_at(file, start, _TOTAL_OFFSET + 5)
    block_frames = int.from_bytes(head[10:12])
    total_frames = int.from_bytes(head[_TOTAL_OFFSET:]) % 2**36
    tail_start = max(start, part.end - _TAIL_BYTES)
    last_block = _last_block_number(read_at(file, tail_start, part.end - tail_start))
    if 0 < total_frames <= last_block * block_frames:
        unknown = bytes([head[_TOTAL_OFFSET] & 0xF0, 0, 0, 0, 0])
        return part._replace(patches=((start + _TOTAL_OFFSET, unknown),), understated=True)
    return part


def _next_file(file: BinaryIO, position: int, end: int) -> int:
    """Or the ID3 tag that leads to it, or to the end."""
    while (position := search(file, _NEXT_FILE + rb"|ID3[\2-\4]\0", position + 1, end)) < end:
        following = after_tags(file, position, end + 1)
        if following == end or re.match(_NEXT_FILE, read_at(file, following, 8)):
            break
    return position


def _last_block_number(tail: bytes) -> int:
    """Only three numbers in a row count, since coded audio can look like one header."""
    seen, last = set[int](), 0
    for match in re.finditer(rb"\xff\xf8(?=..([\x00-\x7f]|[\xc0-\xfd][\x80-\xbf]+))", tail, re.S):
        first, *rest = match[1]
        length = 8 - (first ^ 0xFF).bit_length()  # coded as in UTF-8
        number = first & 0x7F >> length
        for byte in rest[: length - 1]:
            number = number << 6 | byte & 0x3F
        if {number - 1, number - 2} <= seen:
            last = number
        seen.add(number)
    return last
