"""Metadata, carried from an input to its render as bytes, so that no text is ever re-encoded."""

from pathlib import Path
from typing import BinaryIO

from ..layouts import LAYOUTS
from .base import Damaged, Rendered, Tags, is_stale
from .chunks import AuTags, ChunkTags
from .flac import FlacTags
from .id3 import read_id3
from .mp3 import Mp3Tags
from .mp4 import Mp4Tags
from .ogg import OggTags

__all__ = ["Mp3Tags", "Rendered", "Tags", "is_stale", "read_tags"]

_BY_SIGNATURE: dict[bytes, type[Tags]] = {b"fLaC": FlacTags, b"OggS": OggTags, b".snd": AuTags}


def read_tags(path: Path) -> Tags:
    """Never fails for damage: the result then says that it is not whole."""
    tags = Tags()
    with path.open("rb") as file:
        try:
            tags = _reader_for(file)
            file.seek(0)
            tags.read(file)
        except Damaged:
            tags.whole = False
    return tags


def _reader_for(file: BinaryIO) -> Tags:
    read_id3(file, Tags())
    has_id3 = file.tell() > 0
    head = file.read(8)
    if head[:4] in LAYOUTS:
        return ChunkTags(LAYOUTS[head[:4]])
    if head[:4] in _BY_SIGNATURE:
        return _BY_SIGNATURE[head[:4]]()
    if head[4:] == b"ftyp":
        return Mp4Tags()
    return Mp3Tags() if has_id3 or head.startswith(b"\xff") else Tags()
