"""Files that were joined end to end, read as one."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from . import ffmpeg
from .decoders import open_part
from .parts import Part
from .source import AudioFileError, Block, Info, Source


class JoinedSource:
    """Has the highest rate and the most channels of any part. One part is open at a time."""

    def __init__(self, path: Path, parts: Sequence[Part], track: int | None) -> None:
        self._path = path
        self._track = track
        self.damage: str | None = None
        self.notes: list[str] = []
        found = [(part, info) for part in parts if (info := self._inspect(part, part is parts[0]))]
        infos = [info for _, info in found]
        rate, channels = max(i.rate for i in infos), max(i.channels for i in infos)
        lengths = [info.frames for info in infos if info.frames and info.rate == rate]
        frames = sum(lengths) if len(lengths) == len(infos) else None
        self.info = replace(infos[0], rate=rate, channels=channels, frames=frames)
        for part, info in found:
            self._check_convertible(part, info)
        if any((info.rate, info.channels) != (rate, channels) for info in infos):
            self.notes.append(f"Its {len(infos)} parts differ. All became {_shape(self.info)}.")
        self._waiting = iter(found)
        self._source = self._open(*next(self._waiting))

    def read(self, frames: int) -> Block:
        while not len(block := self._source.read(frames)):
            self.damage = self.damage or self._source.damage
            if (following := next(self._waiting, None)) is None:
                break
            self._source.close()
            self._source = self._open(*following)
        copies = self.info.channels // block.shape[1]
        return block if copies == 1 else np.repeat(block, copies, axis=1)

    def close(self) -> None:
        self._source.close()

    def _inspect(self, part: Part, is_first: bool) -> Info | None:
        try:
            with closing(open_part(self._path, part, self._track)) as source:
                self.notes += source.notes
                return source.info
        except AudioFileError:
            if is_first:
                raise
            self.damage = f"The file is damaged: the part at byte {part.start} cannot be read."
            return None

    def _check_convertible(self, part: Part, info: Info) -> None:
        if info.channels != self.info.channels and self.info.channels > 2:
            remedy = "Render the parts one by one."
        elif info.rate != self.info.rate and not ffmpeg.is_installed():
            remedy = "Install ffmpeg, and analogfx will convert it."
        elif info.rate != self.info.rate and part.understated:
            remedy = "Its header is wrong too. Render the parts one by one."
        else:
            return
        where = f"The part at byte {part.start} is {_shape(info)}, not {_shape(self.info)}."
        raise AudioFileError(self._path, f"This is several files joined. {where} {remedy}")

    def _open(self, part: Part, info: Info) -> Source:
        if info.rate == self.info.rate:
            return open_part(self._path, part, self._track)
        return ffmpeg.FfmpegSource(self._path, part, self._track, self.info.rate)


def _shape(info: Info) -> str:
    channels = {1: "mono", 2: "stereo"}.get(info.channels, f"{info.channels} channels")
    return f"{channels} at {info.rate} Hz"
