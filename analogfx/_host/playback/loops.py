"""Audio that repeats for ever, to be played in place of the input."""

import itertools
from collections.abc import Generator
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..._errors import UsageError
from ..engine import MAX_LIVE_CHANNELS

Block = NDArray[np.float32]
Blocks = Generator[Block, None, None]

BLOCK_FRAMES = 16_384
SHORT_FRAMES = 262_144
"""A file up to this long stays in memory, or a very short one would be opened without pause."""


class Loop(Protocol):
    rate_hz: int
    channels: int

    def blocks(self) -> Blocks:
        """Endless blocks, each shaped (frames, channels)."""


class MemoryLoop:
    def __init__(self, audio: Block, rate_hz: int) -> None:
        frames = audio.reshape(len(audio), -1)
        self._audio = np.tile(frames, (max(1, BLOCK_FRAMES // len(frames)), 1))
        self.rate_hz = rate_hz
        self.channels: int = frames.shape[1]

    def blocks(self) -> Blocks:
        for start in itertools.cycle(range(0, len(self._audio), BLOCK_FRAMES)):
            yield self._audio[start : start + BLOCK_FRAMES]


class FileLoop:
    """A file of any length, read a block at a time.

    `picked` names its channels, from 0. If that is None, the first two are taken.
    """

    def __init__(self, path: Path, picked: tuple[int, ...] | None) -> None:
        from ..._files import AudioFileError, AudioReader

        try:
            with AudioReader(path) as reader:
                self.rate_hz: int = reader.rate
                present = reader.channels
                self.warnings = [f"{path}: {note}" for note in reader.notes]
                if next(reader.blocks(1), None) is None:
                    raise UsageError(f"{path}: There is no audio in it.")
        except AudioFileError as error:
            raise UsageError(str(error)) from None
        self._picked = list(picked or range(min(present, MAX_LIVE_CHANNELS)))
        if max(self._picked) >= present:
            raise UsageError(f"{path} has no channel {max(self._picked) + 1}: it has {present}.")
        self._path = path
        self._format = (self.rate_hz, present)
        self.channels = len(self._picked)

    def blocks(self) -> Blocks:
        kept, frames = [], 0
        for block in self._once():
            frames += len(block)
            if frames <= SHORT_FRAMES:
                kept.append(block)
            yield block
        if frames <= SHORT_FRAMES:
            yield from MemoryLoop(np.concatenate(kept), self.rate_hz).blocks()
        while True:
            yield from self._once()

    def _once(self) -> Blocks:
        from ..._files import AudioFileError, AudioReader

        with AudioReader(self._path) as reader:
            blocks = reader.blocks(BLOCK_FRAMES)
            first = next(blocks, None)
            if first is None or (reader.rate, reader.channels) != self._format:
                raise AudioFileError(self._path, "It was changed while it was playing.")
            for block in itertools.chain([first], blocks):
                yield block[:, self._picked]
