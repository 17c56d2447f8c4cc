"""Decoding with libsndfile."""

import os
import re
from pathlib import Path

import numpy as np
import soundfile

from .formats import XIPH_CHANNEL_ORDER
from .source import CUT_SHORT, Block, Info, Undecodable

_UNKNOWN_FRAMES = 2**63 - 1

# libsndfile opens a truncated file as if it were whole, and says otherwise only in its log.
_LOGGED_SIZES = re.compile(r"^ *(?:Riff size|riff|Data Size) *: (\d+) \(should be (\d+)\)", re.M)
_LOGGED_OGG_CUT = re.compile("Last page lacks an end-of-stream")


class Stream(soundfile.SoundFile):  # type: ignore[misc]
    """A file that is only read or written in order.

    Otherwise soundfile seeks after every block, which fails in a FLAC of unknown length and
    makes the MP3 decoder lose its state.
    """

    def seekable(self) -> bool:
        return False


class SndfileSource:
    def __init__(self, path: Path) -> None:
        name = path.absolute()  # "-" would mean standard input
        try:
            self._file = Stream(name if os.name == "nt" else os.fsencode(name))
        except soundfile.LibsndfileError as error:
            raise Undecodable(error.error_string.rstrip(".")) from None
        except TypeError:  # soundfile wants the rate of a file named .raw
            raise Undecodable("it has no header") from None
        file = self._file
        self.length_is_a_guess = file.format == "MP3" and not _mp3_states_its_length(path)
        known = file.frames != _UNKNOWN_FRAMES and not self.length_is_a_guess
        self.info = Info(
            rate=file.samplerate,
            channels=file.channels,
            frames=file.frames if known else None,
            container=file.format,
            subtype=file.subtype,
            tags=file.copy_metadata(),
        )
        self.damage: str | None = None
        self._frames_read = 0
        self._ended = False

    def read(self, frames: int) -> Block:
        block = np.full((0 if self._ended else frames, self.info.channels), np.nan, np.float32)
        if self._ended:
            return block
        try:
            block = self._file.read(out=block)
        except soundfile.LibsndfileError as error:
            block = block[~np.isnan(block[:, -1])]  # keep what was decoded before the fault
            reason = error.error_string.removeprefix("Error : ").rstrip(".")
            self.damage = f"The file is truncated or damaged ({reason})."
            self._ended = True
        self._frames_read += len(block)
        if len(block) == 0:
            self._ended = True
            self.damage = self.damage or self._damage_at_end()
        if self.info.container == "OGG" and (order := XIPH_CHANNEL_ORDER.get(self.info.channels)):
            block = np.ascontiguousarray(block[:, np.argsort(order)])
        return block

    def close(self) -> None:
        self._file.close()

    def _damage_at_end(self) -> str | None:
        if self.length_is_a_guess and self._frames_read == self._file.frames:
            return "This MP3 does not state its length, and may be cut short. Install ffmpeg."
        log = self._file.extra_info
        sizes = [(int(stated), int(real)) for stated, real in _LOGGED_SIZES.findall(log)]
        cut = (
            self._frames_read < (self.info.frames or 0)
            or any(real < stated != 0xFFFF_FFFF for stated, real in sizes)
            or (self._frames_read > 0 and _LOGGED_OGG_CUT.search(log))
        )
        return CUT_SHORT if cut else None


def _mp3_states_its_length(path: Path) -> bool:
    """Without a Xing frame, libsndfile guesses the length from the bit rate and stops there."""
    with path.open("rb") as file:
        head = file.read(10)
        tag_bytes = 0
        if head.startswith(b"ID3"):
            tag_bytes = 10 + sum(byte << 7 * i for i, byte in enumerate(reversed(head[6:])))
        file.seek(tag_bytes)
        return re.search(b"Xing|Info", file.read(2048)) is not None
