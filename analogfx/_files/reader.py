"""Reading any audio file as a stream of float blocks."""

import os
import stat
from collections.abc import Iterator
from pathlib import Path
from threading import Event
from typing import Self

from .decoders import open_part
from .joined import JoinedSource
from .parts import MAX_PARTS, Part, find_parts
from .pipe import STANDARD_INPUT, PipeSource
from .source import CUT_SHORT, UNDERSTATED, AudioFileError, Block, Source
from .tracks import check_track

BLOCK_FRAMES = 16_384


class AudioReader:
    """An open file, read once from start to end. Opening raises AudioFileError if it cannot be.

    with AudioReader(path) as reader:
        for block in reader.blocks(): ...

    `track` counts from 1. With `pipe_until`, "-" is standard input, awaited until that is set.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        track: int | None = None,
        *,
        pipe_until: Event | None = None,
    ) -> None:
        self.path = Path(path)
        self._parts: list[Part] = []
        try:
            if pipe_until and self.path == STANDARD_INPUT:
                check_track(self.path, track, 1)
                self._source: Source = PipeSource(pipe_until)
            else:
                _check_is_file(self.path)
                self._parts = find_parts(self.path)
                self._source = _open(self.path, self._parts, track)
        except OSError as error:
            raise AudioFileError(self.path, f"{error.strerror}.") from None
        self.info = self._source.info
        self.rate = self.info.rate
        self.channels = self.info.channels
        self.frames = self.info.frames
        """None if the file does not say. A truncated file gives fewer."""

    @property
    def damage(self) -> str | None:
        """After the last block: why the audio was not all there, or None if it was."""
        cut_short = any(part.cut_short for part in self._parts)  # neither decoder reliably says so
        return CUT_SHORT if cut_short else self._source.damage

    @property
    def notes(self) -> list[str]:
        """After the last block: what was left out, converted or put right."""
        notes = list(dict.fromkeys(self._source.notes))
        if any(part.understated for part in self._parts):
            notes.append(UNDERSTATED)
        if stray_bytes := sum(part.stray_bytes for part in self._parts):
            notes.append(f"Left out {stray_bytes} bytes of unknown kind that follow its tags.")
        return notes

    def blocks(self, frames: int = BLOCK_FRAMES) -> Iterator[Block]:
        """New float32 arrays shaped (1 to `frames`, channels)."""
        while len(block := self._source.read(frames)):
            yield block

    def close(self) -> None:
        self._source.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _check_is_file(path: Path) -> None:
    if path.is_dir():
        next(path.iterdir(), None)  # if it cannot be listed, that is the cause to report
    if not stat.S_ISREG(path.stat().st_mode):
        raise AudioFileError(path, "This is a folder, a pipe or a device, not an audio file.")
    if path.stat().st_size == 0:
        raise AudioFileError(path, "The file is empty.")


def _open(path: Path, parts: list[Part], track: int | None) -> Source:
    if len(parts) > MAX_PARTS:
        raise AudioFileError(path, f"This is over {MAX_PARTS} files joined. Split it.")
    return JoinedSource(path, parts, track) if parts[1:] else open_part(path, parts[0], track)
