"""Files that were joined end to end, read as one."""

import struct
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from . import ffmpeg
from .decoders import open_part
from .parts import Part
from .source import AudioFileError, Block, Info, Source

_AU_FLOAT = 6
_COPY_FRAMES = 65_536


class JoinedSource:
    """Has the highest rate and the most channels of any part. One part is open at a time."""

    def __init__(self, path: Path, parts: Sequence[Part], track: int | None) -> None:
        self._path = path
        self._track = track
        self._folder: TemporaryDirectory[str] | None = None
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
        if self._folder:
            self._folder.cleanup()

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
        else:
            return
        where = f"The part at byte {part.start} is {_shape(info)}, not {_shape(self.info)}."
        raise AudioFileError(self._path, f"This is several files joined. {where} {remedy}")

    def _open(self, part: Part, info: Info) -> Source:
        source = open_part(self._path, part, self._track)
        if info.rate == self.info.rate:
            return source
        # ffmpeg only converts the rate: it would ignore a corrected header, and trims some Ogg.
        self._folder = self._folder or TemporaryDirectory()
        copy = Path(self._folder.name, "part.au")
        with closing(source), copy.open("wb") as file:
            file.write(
                struct.pack(">4sIiIII", b".snd", 24, -1, _AU_FLOAT, info.rate, info.channels)
            )
            while len(block := source.read(_COPY_FRAMES)):
                file.write(block.astype(">f4").tobytes())
            self.damage = self.damage or source.damage
        return ffmpeg.FfmpegSource(copy, Part(0, copy.stat().st_size), rate_hz=self.info.rate)


def _shape(info: Info) -> str:
    channels = {1: "mono", 2: "stereo"}.get(info.channels, f"{info.channels} channels")
    return f"{channels} at {info.rate} Hz"
