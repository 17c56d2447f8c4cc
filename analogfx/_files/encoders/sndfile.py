"""Encoding with libsndfile."""

import bisect
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import soundfile
from numpy.typing import NDArray

from ..bitrate import MP3_KBPS, limits_kbps, vorbis_kbps
from ..formats import BITS, XIPH_CHANNEL_ORDER, Encoding
from ..sndfile import Stream
from ..source import Info
from . import Unencodable, Write

_VORBIS_LEVELS = 64
_MP3_INFO_FRAME_BYTES = 192


@contextmanager
def sndfile_encoder(file: BinaryIO, like: Info, encoding: Encoding) -> Iterator[Write]:
    sink = _Sink(file)
    order = XIPH_CHANNEL_ORDER.get(like.channels) if encoding.container == "OGG" else None

    def write(samples: NDArray[Any]) -> None:
        stream.write(samples[:, order] if order else samples)
        sink.check()

    shape = (like.rate, like.channels, encoding.subtype)
    try:
        with Stream(
            sink, "w", *shape, format=encoding.container, **_compression(like, encoding)
        ) as stream:
            for name, value in like.tags.items():
                with suppress(soundfile.LibsndfileError):  # the format has no place for it
                    setattr(stream, name, value)
            yield write
    except soundfile.LibsndfileError as error:
        raise Unencodable(f"Cannot write it: {error.error_string}") from None
    sink.check()
    if file.seek(0, os.SEEK_END) == 0:
        file.write(_file_of_no_frames(like, encoding))


def _compression(like: Info, encoding: Encoding) -> dict[str, Any]:
    """libsndfile takes no bit rate, only a level from 0, the highest rate, to 1, the lowest."""
    if (kbps := encoding.bitrate_kbps) is None:
        return {}
    if encoding.subtype == "VORBIS":
        return {"compression_level": _vorbis_level(like, kbps)}
    least, most = limits_kbps(encoding.subtype, like)
    level = (most - kbps) / (most - least)
    if encoding.subtype == "OPUS":
        return {"compression_level": level}
    # At a constant rate the first frame, which states the length, must have room for that.
    frame_bytes = kbps * (144_000 if like.rate >= 32_000 else 72_000) / like.rate
    constant = kbps in MP3_KBPS[like.rate < 32_000] and frame_bytes >= _MP3_INFO_FRAME_BYTES
    return {
        "compression_level": max(level - 1e-4, 0),  # libsndfile rounds the rate down
        "bitrate_mode": "CONSTANT" if constant else "AVERAGE",
    }


def _vorbis_level(like: Info, kbps: int) -> float:
    """Vorbis aims at a quality, and states the usual bit rate of that quality in its header."""

    def too_low(step: int) -> bool:
        trial, level = io.BytesIO(), step / _VORBIS_LEVELS
        silence = np.zeros((1, like.channels))
        soundfile.write(trial, silence, like.rate, format="OGG", compression_level=level)
        return 0 < (vorbis_kbps(trial.getvalue()) or 0) < kbps

    steps = range(1, _VORBIS_LEVELS + 1)
    if like.rate > 50_000 or like.channels > 2:  # some of these state none: go by stereo's
        like, kbps = replace(like, rate=48_000, channels=2), kbps * 2 // like.channels
    return bisect.bisect_left(steps, True, key=too_low) / _VORBIS_LEVELS


def _file_of_no_frames(like: Info, encoding: Encoding) -> bytes:
    """libsndfile starts a FLAC or an MP3 only at its first frame."""
    if encoding.container != "FLAC":
        raise Unencodable("This format needs at least one sample. Use .wav.")
    # One STREAMINFO block (RFC 9639, section 8.2).
    shape = like.rate << 44 | (like.channels - 1) << 41 | (BITS[encoding.subtype] - 1) << 36
    block_sizes = (4096).to_bytes(2) * 2
    return b"fLaC\x80\x00\x00\x22" + block_sizes + bytes(6) + shape.to_bytes(8) + bytes(16)


class _Sink:
    """The file as libsndfile sees it. Its encoders overlook a full disk, so this notes one."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        with self._noting_errors():
            self._file.write(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        with self._noting_errors():
            self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def check(self) -> None:
        if self._error:
            raise self._error

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._error = self._error or error
