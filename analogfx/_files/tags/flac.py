"""FLAC's metadata blocks (RFC 9639, section 8)."""

from collections.abc import Iterator
from typing import BinaryIO

from .base import MAX_BYTES, MAX_ITEMS, Damaged, Rendered, splice, take
from .comments import CommentTags
from .id3 import read_id3

_STREAMINFO, _PADDING, _APPLICATION, _SEEKTABLE, _COMMENTS, _CUESHEET, _PICTURE = range(7)
_LAST = 0x80
_CD_FLAG_OFFSET, _CD_SECTOR_FRAMES = 136, 588
_LEAD_OUT_BYTES = 36


class FlacTags(CommentTags):
    containers = ("FLAC",)

    def __init__(self) -> None:
        super().__init__()
        self._id3 = b""
        self._blocks: list[tuple[int, bytes]] = []

    def read(self, file: BinaryIO) -> None:
        self._id3 = read_id3(file, self)
        id3_text, self.text = self.text, {}
        for kind, body in _blocks(file):
            if kind == _COMMENTS:
                self._read_comments(body)
            elif not _is_sound(kind, body):
                self.whole = False
            elif kind not in (_STREAMINFO, _PADDING, _SEEKTABLE):
                self._blocks.append((kind, body))
        self.text = id3_text | self.text

    def add_to(self, file: BinaryIO, rendered: Rendered) -> None:
        file.seek(0)
        own = dict(_blocks(file))
        blocks = [
            (_STREAMINFO, own[_STREAMINFO]),
            (_COMMENTS, self._comments_for(own.get(_COMMENTS, bytes(4)), rendered)),
        ]
        for kind, body in self._blocks:
            blocks.append((kind, _ending_at(rendered.frames, body) if kind == _CUESHEET else body))
        blocks = [(kind, body) for kind, body in blocks if len(body) < 1 << 24]
        data = b"".join(
            bytes([kind | _LAST * (number == len(blocks))]) + len(body).to_bytes(3) + body
            for number, (kind, body) in enumerate(blocks, 1)
        )
        splice(file, 0, file.tell(), self._id3 + b"fLaC" + data)


def _blocks(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    take(file, 4)
    for _ in range(MAX_ITEMS):
        header = take(file, 4)
        yield header[0] & ~_LAST, take(file, int.from_bytes(header[1:]))
        if header[0] & _LAST:
            return
        if file.tell() > MAX_BYTES:
            break
    raise Damaged


def _is_sound(kind: int, body: bytes) -> bool:
    """A decoder may refuse a whole file for one block that is not."""
    if kind == _PICTURE:
        position = 0
        for skipped in (4, 0, 16):  # before the media type, the description and the image
            position += skipped + 4
            position += int.from_bytes(body[position - 4 : position])
        return position == len(body)
    if kind == _CUESHEET:
        return len(body) >= 396 + _LEAD_OUT_BYTES
    return len(body) >= 4 if kind == _APPLICATION else kind != 127


def _ending_at(frames: int, cue_sheet: bytes) -> bytes:
    """The last track of a cue sheet marks the end of the audio."""
    sheet = bytearray(cue_sheet)
    sheet[-_LEAD_OUT_BYTES : 8 - _LEAD_OUT_BYTES] = frames.to_bytes(8)
    if frames % _CD_SECTOR_FRAMES and sheet[_CD_FLAG_OFFSET] & 0x80:  # no longer a CD's
        sheet[_CD_FLAG_OFFSET] &= 0x7F
        sheet[8 - _LEAD_OUT_BYTES] = 255
    return bytes(sheet)
