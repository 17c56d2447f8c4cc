"""Decoding with libsndfile."""

import os
import re
from pathlib import Path

import numpy as np
import soundfile

from .formats import XIPH_CHANNEL_ORDER
from .parts import Part, Window
from .parts.tags import after_tags
from .raw import RawDecoder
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
    def __init__(self, path: Path, part: Part) -> None:
        name = path.absolute()  # "-" would mean standard input
        self._window = None if part.is_all_of(path) else Window(path, part)
        try:
            self._file = Stream(self._window or (name if os.name == "nt" else os.fsencode(name)))
        except soundfile.LibsndfileError as error:
            raise Undecodable(error.error_string.rstrip(".")) from None
        except TypeError:  # soundfile wants the rate of a file named .raw
            raise Undecodable("it has no header") from None
        file = self._file
        self.length_is_a_guess = file.format == "MP3" and not _mp3_states_its_length(path, part)
        known = file.frames != _UNKNOWN_FRAMES and not self.length_is_a_guess
        frames = file.frames if known else None
        self._raw = None
        if self._window and part.samples_start:
            self._raw = RawDecoder(file)
            self._window.seek(part.samples_start - part.start)
            frames = (part.end - part.samples_start) // self._raw.frame_bytes
        self.info = Info(
            rate=file.samplerate,
            channels=file.channels,
            frames=frames,
            container=file.format,
            subtype=file.subtype,
            tags=file.copy_metadata(),
        )
        self.damage: str | None = None
        self.notes: list[str] = []
        self._is_corrected = bool(part.patches)
        self._frames_read = 0
        self._ended = False

    def read(self, frames: int) -> Block:
        if self._window and self._raw:
            return self._raw(self._window.read(frames * self._raw.frame_bytes) or b"")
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
        if self._window:
            self._window.close()

    def _damage_at_end(self) -> str | None:
        if self.length_is_a_guess and self._frames_read == self._file.frames:
            return "This MP3 does not state its length, and may be cut short. Install ffmpeg."
        log = "" if self._is_corrected else self._file.extra_info
        sizes = [(int(stated), int(real)) for stated, real in _LOGGED_SIZES.findall(log)]
        cut = (
            self._frames_read < (self.info.frames or 0)
            or any(real < stated != 0xFFFF_FFFF for stated, real in sizes)
            or (self._frames_read > 0 and _LOGGED_OGG_CUT.search(log))
        )
        return CUT_SHORT if cut else None


def _mp3_states_its_length(path: Path, part: Part) -> bool:
    """Without a Xing frame, libsndfile guesses the length from the bit rate and stops there."""
    with path.open("rb") as file:
        file.seek(after_tags(file, part.start, part.end))
        return re.search(b"Xing|Info", file.read(2048)) is not None
