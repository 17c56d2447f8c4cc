"""A float WAV file that is whole after every write, and becomes RF64 at 4 GB (EBU Tech 3306).

The writer in `_files` shows a file only once it is complete; a recording must outlive a kill.
"""

import os
import struct
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_IEEE_FLOAT = 3
_LARGEST_SIZE = 0xFFFF_FFFF
"""In RF64 this stands for "see the ds64 chunk"."""
_HEADER = struct.Struct("<4sI4s 4sIQQQI 4sIHHIIHHH 4sII 4sI")


class GrowingWav:
    """Raises OSError, and FileExistsError sooner than replace anything."""

    def __init__(self, path: Path, rate_hz: int, channels: int) -> None:
        self.path = path
        self.frames = 0
        self._rate_hz = rate_hz
        self._channels = channels
        self._frame_bytes = 4 * channels
        self._file = path.open("xb", buffering=0)
        try:
            self._write_at(0, self._header())
        except OSError:
            self.discard()
            raise

    def append(self, audio: NDArray[np.float32]) -> None:
        """The audio goes first, so that the header never promises what is not there."""
        self._write_at(self._size_bytes, audio.astype("<f4").tobytes())
        self.frames += len(audio)
        self._write_at(0, self._header())

    def close(self) -> None:
        with self._file:
            self._file.truncate(self._size_bytes)  # a full disk may have taken half a frame
            os.fsync(self._file.fileno())

    def discard(self) -> None:
        with suppress(OSError):
            self._file.close()
            self.path.unlink()

    @property
    def _size_bytes(self) -> int:
        return _HEADER.size + self.frames * self._frame_bytes

    def _write_at(self, position: int, data: bytes) -> None:
        self._file.seek(position)
        while data:
            data = data[self._file.write(data) :]

    def _header(self) -> bytes:
        sizes = (self._size_bytes - 8, self.frames * self._frame_bytes, self.frames)
        large = sizes[0] >= _LARGEST_SIZE
        riff_bytes, data_bytes, frames = (_LARGEST_SIZE,) * 3 if large else sizes
        return _HEADER.pack(
            *(b"RF64" if large else b"RIFF", riff_bytes, b"WAVE"),
            *((b"ds64", 28, *sizes, 0) if large else (b"JUNK", 28, 0, 0, 0, 0)),
            *(b"fmt ", 18, _IEEE_FLOAT, self._channels, self._rate_hz),
            *(self._rate_hz * self._frame_bytes, self._frame_bytes, 32, 0),
            *(b"fact", 4, frames),
            *(b"data", data_bytes),
        )
