"""The ID3 and APE tags that programs put before and after a file of any format."""

import re
from typing import BinaryIO

from .part import read_at, search

TAG_HEAD_BYTES = 32
_ID3V1_BYTES = 128
_ID3V2 = re.compile(rb"ID3[\2-\4]\0(.)([\0-\x7f]{4})", re.DOTALL)
_MAX_ID3V2_BYTES = 4 << 20
_ID3V2_HAS_FOOTER = 0x10
_APE_HAS_HEADER, _APE_IS_HEADER = 0x80, 0x20


def tag_bytes(head: bytes) -> int:
    """The length of the tag that starts with these bytes, or 0 if none does."""
    if match := _ID3V2.match(head):
        size = sum(byte << 7 * i for i, byte in enumerate(reversed(match[2])))
        return size + (20 if match[1][0] & _ID3V2_HAS_FOOTER else 10)
    if head.startswith(b"APETAGEX") and len(head) >= TAG_HEAD_BYTES:
        size = int.from_bytes(head[12:16], "little") if head[23] & _APE_IS_HEADER else 0
        return TAG_HEAD_BYTES + size
    return _ID3V1_BYTES if head.startswith(b"TAG") else 0


def after_tags(file: BinaryIO, position: int, end: int) -> int:
    while position < end and (size := tag_bytes(read_at(file, position, TAG_HEAD_BYTES))):
        position += size
    return min(position, end)


def before_tags(file: BinaryIO, start: int, end: int) -> int:
    """Where the ID3v1 and APE tags that close this stretch begin."""
    if end - _ID3V1_BYTES >= start and read_at(file, end - _ID3V1_BYTES, 3) == b"TAG":
        end -= _ID3V1_BYTES
    footer = read_at(file, max(end - TAG_HEAD_BYTES, start), TAG_HEAD_BYTES)
    if footer.startswith(b"APETAGEX") and len(footer) == TAG_HEAD_BYTES:
        end -= int.from_bytes(footer[12:16], "little")
        end -= TAG_HEAD_BYTES if footer[23] & _APE_HAS_HEADER else 0
    return max(end, start)


def before_any_tags(file: BinaryIO, start: int, end: int) -> int:
    """Like `before_tags`, but also before an ID3v2, which can only be found from its start."""
    position = max(start, end - _MAX_ID3V2_BYTES)
    while (position := search(file, _ID3V2.pattern, position, end)) < end:
        if after_tags(file, position, end + 1) == end:
            break
        position += 1
    return before_tags(file, start, position)
