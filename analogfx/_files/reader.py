"""Reading any audio file as a stream of float blocks."""

import os
import shlex
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from .._signatures import audio_format_name
from . import ffmpeg
from .chunks import audio_bytes
from .sndfile import SndfileSource
from .source import CUT_SHORT, AudioFileError, Block, Source, Undecodable

BLOCK_FRAMES = 16_384


class AudioReader:
    """An open file, read once from start to end. Opening raises AudioFileError if it cannot be.

    with AudioReader(path) as reader:
        for block in reader.blocks(): ...
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        try:
            head = _first_bytes(self.path)
            promised, present = audio_bytes(self.path) or (None, 0)
            self._source = _open(self.path, head, unfinished=promised == 0 and present > 0)
        except OSError as error:
            raise AudioFileError(self.path, f"{error.strerror}.") from None
        self._cut_short = (promised or 0) > present  # neither decoder reliably says so
        self.info = self._source.info
        self.rate = self.info.rate
        self.channels = self.info.channels
        self.frames = self.info.frames
        """None if the file does not say. A truncated file gives fewer."""

    @property
    def damage(self) -> str | None:
        """After the last block: why the audio was not all there, or None if it was."""
        return CUT_SHORT if self._cut_short else self._source.damage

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


def _first_bytes(path: Path) -> bytes:
    if path.is_dir():
        next(path.iterdir(), None)  # if it cannot be listed, that is the cause to report
    if not stat.S_ISREG(path.stat().st_mode):
        raise AudioFileError(path, "This is a folder, a pipe or a device, not an audio file.")
    with path.open("rb") as file:
        head = file.read(16)
    if not head:
        raise AudioFileError(path, "The file is empty.")
    return head


def _open(path: Path, head: bytes, *, unfinished: bool) -> Source:
    try:
        source = SndfileSource(path)
        if unfinished and source.info.frames == 0:  # libsndfile believed the header
            source.close()
            raise Undecodable("its header was never finished")
    except Undecodable as error:
        reason = str(error)
    else:
        if not (source.length_is_a_guess and ffmpeg.is_installed()):
            return source
        source.close()
    format_name = audio_format_name(head)
    if ffmpeg.is_installed():
        try:
            return ffmpeg.FfmpegSource(path)
        except Undecodable as error:
            what = f"This {format_name} file is truncated or damaged" if format_name else None
            raise AudioFileError(path, f"{what or 'This is not an audio file'}: {error}.") from None
    what = f"this {format_name} file" if format_name else "this as audio"
    command = shlex.join(["ffmpeg", "-i", str(path), "converted.wav"])
    raise AudioFileError(
        path,
        f"Cannot read {what} ({reason}). Install ffmpeg, and analogfx will use it; "
        f"or convert the file elsewhere, as with: {command}",
    )
