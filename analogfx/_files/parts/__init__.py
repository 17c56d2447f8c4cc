"""Where a file's audio really is. Decoders believe the first header, and stop where it says."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from ..._signatures import audio_format_name
from . import chunked, containers, flac, mpeg
from .part import Part, Window, read_at
from .tags import after_tags

__all__ = ["MAX_PARTS", "Part", "Window", "find_parts"]

MAX_PARTS = 10_000

_FINDERS: dict[str | None, Callable[[BinaryIO, int, int], Part]] = {
    **dict.fromkeys(("WAV", "Wave64", "AIFF", "CAF", "AU"), chunked.find_part),
    **dict.fromkeys(("MP3", "AAC"), mpeg.find_part),
    "FLAC": flac.find_part,
    "Ogg": containers.find_ogg_part,
    "M4A/MP4": containers.find_mp4_part,
    "WebM/Matroska": containers.find_matroska_part,
}


def find_parts(path: Path) -> list[Part]:
    """The files that were joined to make this one: nearly always one. At most MAX_PARTS + 1."""
    size = path.stat().st_size
    parts: list[Part] = []
    start = 0
    with path.open("rb") as file:
        while len(parts) <= MAX_PARTS and (header := after_tags(file, start, size)) < size:
            find = _FINDERS.get(audio_format_name(read_at(file, header, 16)))
            part = find(file, header, size) if find else Part(header, size)
            parts.append(part if parts or find is chunked.find_part else part._replace(start=0))
            start = part.resume or part.end
    return parts or [Part(0, size)]
