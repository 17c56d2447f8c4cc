"""Vorbis comments, as in FLAC, Ogg Vorbis and Opus."""

import io
from typing import BinaryIO

from ..formats import TAGS
from .base import MAX_ITEMS, Damaged, Rendered, Tags, decode, is_stale, take

_SPEAKERS = b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK="


class CommentTags(Tags):
    def __init__(self) -> None:
        super().__init__()
        self._comments: list[bytes] = []

    def _read_comments(self, data: bytes) -> None:
        stored = io.BytesIO(data)
        _string(stored)  # the encoder's name
        for _ in range(count := min(_number(stored), MAX_ITEMS + 1)):
            comment = _string(stored)
            key, _equals, value = comment.partition(b"=")
            if is_stale(name := decode(key).lower()):
                continue
            self._comments.append(comment)
            if (name := "comment" if name == "description" else name) in TAGS:
                self.text[name] = "; ".join(filter(None, [self.text.get(name), decode(value)]))
        if count > MAX_ITEMS:
            raise Damaged

    def _comments_for(self, empty: bytes, rendered: Rendered) -> bytes:
        """`empty` is the new encoder's own list, which gives its name."""
        kept = [
            comment
            for comment in self._comments
            if rendered.same_channels or not comment.upper().startswith(_SPEAKERS)
        ]
        encoder = _counted(_string(io.BytesIO(empty)))
        return encoder + len(kept).to_bytes(4, "little") + b"".join(map(_counted, kept))


def _number(file: BinaryIO) -> int:
    return int.from_bytes(take(file, 4), "little")


def _string(file: BinaryIO) -> bytes:
    return take(file, _number(file))


def _counted(data: bytes) -> bytes:
    return len(data).to_bytes(4, "little") + data
