"""Audio kept on disk, to be gone through several times in constant memory."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from .._files.source import AudioFileError, Block
from .._files.staging import scratch_file

_BLOCK_FRAMES = 65_536


class Spool:
    """Add every block first. Then read them, one pass at a time."""

    def __init__(self, file: IO[bytes], channels: int) -> None:
        self._file = file
        self._channels = channels

    def add(self, block: Block) -> None:
        self._file.write(block.astype(np.float32, copy=False).tobytes())

    def __iter__(self) -> Iterator[Block]:
        self._file.seek(0)
        while data := self._file.read(_BLOCK_FRAMES * self._channels * 4):
            yield np.frombuffer(data, np.float32).reshape(-1, self._channels)


def scratch_folder(target: Path) -> Path:
    """Beside the output, since the system's temporary folder may be in memory."""
    return Path(tempfile.gettempdir()) if str(target) == "-" else target.parent


@contextmanager
def spooled(target: Path, channels: int) -> Iterator[Spool]:
    """A spool for the audio of `target`. Its file has no name, so nothing is left behind."""
    folder = scratch_folder(target)
    try:
        with scratch_file(folder) as file:
            yield Spool(file, channels)
    except OSError as error:
        problem = f"Cannot keep a working copy in {folder}: {error.strerror}."
        raise AudioFileError(target, problem) from None
