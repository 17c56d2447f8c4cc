"""Decoding bare samples, for audio whose header cannot say how long it is."""

import io

import numpy as np
import soundfile

from .formats import BITS
from .source import Block, Undecodable

_BIG_ENDIAN_CONTAINERS = ("AIFF", "AU")


class RawDecoder:
    """For samples in the format of an open file."""

    def __init__(self, like: soundfile.SoundFile) -> None:
        if like.subtype not in BITS:
            raise Undecodable(f"{like.subtype} can only be read from a file under 2 GB")
        endian = like.endian
        if endian == "FILE":
            endian = "BIG" if like.format in _BIG_ENDIAN_CONTAINERS else "LITTLE"
        self._channels: int = like.channels
        self._format = {"samplerate": like.samplerate, "subtype": like.subtype, "endian": endian}
        self.frame_bytes: int = like.channels * BITS[like.subtype] // 8

    def __call__(self, data: bytes) -> Block:
        if len(data) < self.frame_bytes:
            return np.empty((0, self._channels), np.float32)
        block: Block = soundfile.read(
            io.BytesIO(data),
            dtype="float32",
            always_2d=True,
            format="RAW",
            channels=self._channels,
            **self._format,
        )[0]
        return block
