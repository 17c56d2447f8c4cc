"""Where a run of MP3 or AAC (ADTS) frames ends: at another file, or at a change of format."""

import re
from functools import lru_cache
from typing import BinaryIO, NamedTuple

from .part import Part, read_at, search
from .tags import TAG_HEAD_BYTES, after_tags, before_tags, tag_bytes

_SYNC = rb"\xff[\xe2\xe3\xf0-\xf3\xf8-\xfb]"
_RESUMPTION = _SYNC + rb"|ID3[\2-\4]\0|RIFF....WAVE|fLaC\0\0\0\x22|OggS\0\x02"
_HEAD_BYTES = 56
_XING = re.compile(rb".{13,38}?(?:Xing|Info)\0\0\0([\0-\x0f])", re.DOTALL)
_MPEG1_KBPS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG2_KBPS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_MPEG1_RATES_HZ = (44_100, 48_000, 32_000, 0)


class _Frame(NamedTuple):
    size: int
    is_aac: bool
    shape: tuple[int, int]  # differs if the rate or the channels do


def find_part(file: BinaryIO, start: int, end: int) -> Part:
    head = read_at(file, start, _HEAD_BYTES)
    if not (first := _frame(head)):
        return Part(start, end)
    xing = _XING.match(head)
    counts = head[xing.end() :] if xing and xing[1][0] & 1 else b""
    audio_end = before_tags(file, start, end)
    if counts and int.from_bytes(counts[4:8]) == audio_end - start:
        return Part(start, end)  # the usual case needs no walk
    part, frames = _walk(file, first, start, end)
    if xing and counts and frames - 1 > int.from_bytes(counts[:4]) + 1:
        true_counts = (frames - 1).to_bytes(4)
        true_counts += ((part.end - start) % 2**32).to_bytes(4) if xing[1][0] & 2 else b""
        return part._replace(patches=((start + xing.end(), true_counts),), understated=True)
    return part


def _walk(file: BinaryIO, first: _Frame, start: int, end: int) -> tuple[Part, int]:
    """The part, and how many frames it has."""
    last, frames = start, 1
    position = frames_end = start + first.size
    while position < end:
        head = read_at(file, position, _HEAD_BYTES)
        if frame := _frame(head):
            if frame[1:] != first[1:] or (not first.is_aac and _XING.match(head)):
                break
            last, frames = position, frames + 1
            position = frames_end = position + frame.size
        elif size := tag_bytes(head):
            position += size
            # Broadcast AAC has tags all through it, but in MP3 they stand between files.
            if not first.is_aac:
                position = _resumption(file, after_tags(file, position, end), end)
                break
        else:
            # A frame that was cut claims some of what follows, so look inside it too.
            position = _resumption(file, last + 1 if position == frames_end else position, end)
            frames_end = min(frames_end, position)
            last = position
            if not re.match(_SYNC, read_at(file, position, 2)):
                break
    return Part(start, min(frames_end, end), min(position, end)), frames


def _resumption(file: BinaryIO, position: int, end: int) -> int:
    """The next file, or the next frame that two more like it follow."""
    while (position := search(file, _RESUMPTION, position, end)) < end:
        head = read_at(file, position, TAG_HEAD_BYTES)
        if not head.startswith(b"\xff") or starts_frames(file, position, 3):
            break
        position += 1
    return position


def starts_frames(file: BinaryIO, position: int, count: int) -> bool:
    """Whether this many frames of one kind follow each other from here."""
    shapes = set()
    for _ in range(count):
        if not (frame := _frame(read_at(file, position, 6))):
            return False
        position += frame.size
        shapes.add(frame[1:])
    return len(shapes) == 1


def _frame(head: bytes) -> _Frame | None:
    if len(head) < 6 or head[0] != 0xFF:
        return None
    if head[1] & 0xF6 == 0xF0:
        size = int.from_bytes(head[3:6]) >> 5 & 0x1FFF
        shape = head[2] >> 2 & 15, int.from_bytes(head[2:4]) >> 6 & 7
        return _Frame(size, True, shape) if size >= 7 else None
    return _mp3_frame(head[1], head[2], is_mono=head[3] >= 0xC0)


@lru_cache(maxsize=256)
def _mp3_frame(kind: int, speeds: int, *, is_mono: bool) -> _Frame | None:
    divisor = {0xFA: 1, 0xF2: 2, 0xE2: 4}.get(kind & 0xFE)  # MPEG 1, 2 and 2.5
    kbps = (_MPEG1_KBPS if divisor == 1 else _MPEG2_KBPS)[speeds >> 4]
    rate_hz = _MPEG1_RATES_HZ[speeds >> 2 & 3] // divisor if divisor else 0
    if not (kbps and rate_hz):
        return None
    size = (144_000 if divisor == 1 else 72_000) * kbps // rate_hz + (speeds >> 1 & 1)
    return _Frame(size, False, (rate_hz, is_mono))
