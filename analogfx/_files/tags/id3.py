"""ID3v2.2 to 2.4, as in MP3 files and in chunks of WAV and AIFF."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from .base import MAX_ITEMS, Tags, decode, is_stale, take

_HEADER = re.compile(rb"ID3[\2-\4]..[\0-\x7f]{4}", re.DOTALL)
_HEADER_BYTES = 10
_UNSYNCHRONISED, _EXTENDED, _FOOTER = 0x80, 0x40, 0x10
_ENCODINGS = {b"\1": "utf-16", b"\2": "utf-16-be", b"\3": "utf-8"}

# The first of each is the frame's name in version 2.4.
_COMMON = {
    "title": (b"TIT2", b"TT2"),
    "artist": (b"TPE1", b"TP1"),
    "album": (b"TALB", b"TAL"),
    "date": (b"TDRC", b"TYER", b"TYE"),
    "tracknumber": (b"TRCK", b"TRK"),
    "genre": (b"TCON", b"TCO"),
    "comment": (b"COMM", b"COM"),
    "copyright": (b"TCOP", b"TCR"),
}
_TAG_OF_FRAME = {frame: tag for tag, frames in _COMMON.items() for frame in frames}
# Gains, lengths and tables of byte positions.
_STALE = {b"RVA2", b"RVAD", b"RVA", b"XRVA", b"RGAD", b"TLEN", b"TLE", b"TSIZ", b"TSI"}
_STALE |= {b"MLLT", b"MLL", b"ASPI", b"SEEK"}


class _Frame(NamedTuple):
    name: bytes
    flags: bytes
    body: bytes


def read_id3(file: BinaryIO, tags: Tags) -> bytes:
    """The tag at the file's position, if any, less its stale frames. Notes its text in `tags`."""
    start = file.tell()
    if not _HEADER.fullmatch(header := file.read(_HEADER_BYTES)):
        file.seek(start)
        return b""
    version, flags = header[3], header[5]
    data = take(file, _from_sevens(header[6:]))
    if version == 4 and flags & _FOOTER:
        file.read(_HEADER_BYTES)
    if version < 4 and flags & _UNSYNCHRONISED:
        data, flags = data.replace(b"\xff\0", b"\xff"), flags & ~_UNSYNCHRONISED
    if flags & _EXTENDED:  # its checksum would be false
        data = data[_from_sevens(data[:4]) if version == 4 else 4 + int.from_bytes(data[:4]) :]
    frames, whole = _frames(data, version, sevens=version == 4)
    if not whole and (plain := _frames(data, version, sevens=False))[1]:
        frames, whole = plain  # some programs write 2.4 with the sizes of 2.3
    tags.whole &= whole
    return _tag(list(_still_true(frames, version, tags.text)), version, flags & _UNSYNCHRONISED)


def new_id3(text: dict[str, str]) -> bytes:
    """A version 2.4 tag in UTF-8."""
    frames = []
    for tag, names in _COMMON.items():
        if tag in text:
            start = b"\3XXX\0" if tag == "comment" else b"\3"  # no language and no description
            frames.append(_Frame(names[0], bytes(2), start + text[tag].encode(errors="replace")))
    return _tag(frames, 4, 0)


def _frames(data: bytes, version: int, *, sevens: bool) -> tuple[list[_Frame], bool]:
    """The frames up to any damage, and whether that is all of them."""
    width, header_bytes = (3, 6) if version == 2 else (4, 10)
    frames: list[_Frame] = []
    position = 0
    while len(frames) < MAX_ITEMS:
        header = data[position : position + header_bytes]
        name, size = header[:width], header[width : 2 * width]
        end = position + header_bytes + (_from_sevens(size) if sevens else int.from_bytes(size))
        if end > len(data) or not re.fullmatch(rb"[A-Z0-9 ]+", name):
            break
        frames.append(_Frame(name, header[2 * width :], data[position + header_bytes : end]))
        position = end
    return frames, not data[position:].strip(b"\0")


def _still_true(frames: list[_Frame], version: int, text: dict[str, str]) -> Iterator[_Frame]:
    for frame in frames:
        description, value = _strings(frame, version)
        if frame.name in _STALE or is_stale(description):
            continue
        if (tag := _TAG_OF_FRAME.get(frame.name)) and value and not description:
            text.setdefault(tag, value)
        elif value and description.lower() == "comment":  # as ffmpeg writes it
            text.setdefault("comment", value)
        yield _without_byte_offsets(frame) if frame.name == b"CHAP" else frame


def _strings(frame: _Frame, version: int) -> tuple[str, str]:
    """The frame's description and its text. Either is empty if it has none."""
    body, form = frame.body, frame.flags[1] if frame.flags else 0
    if version == 4:
        body = body.replace(b"\xff\0", b"\xff") if form & 2 else body
        body, form = body[4 * (form & 1) :], form & ~3
    is_comment = frame.name in _COMMON["comment"]
    if frame.name == b"PRIV":
        return decode(body), ""
    if form or not (is_comment or frame.name.startswith(b"T")):
        return "", ""
    encoded = body[4 if is_comment else 1 :]
    if encoding := _ENCODINGS.get(body[:1]):
        strings = encoded.decode(encoding, "replace").replace("\ufeff", "").split("\0")
    else:  # said to be Latin-1, but often UTF-8
        strings = [decode(part) for part in encoded.split(b"\0", MAX_ITEMS)]
    description = strings.pop(0) if is_comment or frame.name in (b"TXXX", b"TXX") else ""
    return description, "; ".join(filter(None, strings))


def _without_byte_offsets(chapter: _Frame) -> _Frame:
    """Its times still hold. An offset of all ones tells a player to use them."""
    name, _, rest = chapter.body.partition(b"\0")
    if chapter.flags[1] or len(rest) < 16:
        return chapter
    return chapter._replace(body=name + b"\0" + rest[:8] + b"\xff" * 8 + rest[16:])


def _tag(frames: list[_Frame], version: int, flags: int) -> bytes:
    data = b"".join(
        name + (_sevens(len(body)) if version == 4 else len(body).to_bytes(len(name))) + bits + body
        for name, bits, body in frames
    )
    return b"ID3" + bytes([version, 0, flags]) + _sevens(len(data)) + data if data else b""


def _from_sevens(data: bytes) -> int:
    return sum(byte << 7 * i for i, byte in enumerate(reversed(data)))


def _sevens(number: int) -> bytes:
    return bytes(number >> shift & 0x7F for shift in (21, 14, 7, 0))
