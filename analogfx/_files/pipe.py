"""WAV from standard input. Its writer could not go back, so the stated length is only a hint."""

import io
import re
import sys
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Event

import soundfile

from .._programs import is_readable
from .._signatures import audio_format_name
from .parts.data import KNOWN_CHUNK, Data, find_data
from .parts.tags import TAG_HEAD_BYTES, tag_bytes
from .raw import RawDecoder
from .source import CUT_SHORT, UNDERSTATED, AudioFileError, Block, Info, Undecodable

STANDARD_INPUT = Path("-")
MAX_HEADER_BYTES = 16 << 20

_READ_BYTES = 1 << 16
_POLL_S = 0.1
_ADVICE = "Pipe in a WAV, as from: ffmpeg -i INPUT -f wav -"


class PipeSource:
    """Raises CancelledError if `stop` is set while it waits."""

    def __init__(self, stop: Event) -> None:
        if sys.stdin is None or sys.stdin.isatty():
            raise AudioFileError(STANDARD_INPUT, f"Nothing is piped in. {_ADVICE}")
        self.damage: str | None = None
        self.notes: list[str] = []
        self._stop = stop
        self._promised_bytes: int | None = None
        self._buffer = bytearray()
        self.info = self._read_header()

    def read(self, frames: int) -> Block:
        while self._promised_bytes == 0:
            self._pass_stated_end()
        count = frames * self._decode.frame_bytes
        if self._promised_bytes is None:
            return self._decode(self._take(count))
        count = min(count, self._promised_bytes)
        data = self._take(count)
        self._promised_bytes -= count
        if len(data) < count:
            self._promised_bytes = None
            self.damage = CUT_SHORT if self._is_exact else None
        return self._decode(data)

    def close(self) -> None:
        self._buffer.clear()

    def _read_header(self) -> Info:
        data = self._find_data()
        position, size = data.size_patch(0)
        header = bytearray(self._take(data.start))
        header[position : position + len(size)] = size
        try:
            with soundfile.SoundFile(io.BytesIO(header)) as file:
                self._decode = RawDecoder(file)
                info = Info(
                    rate=file.samplerate,
                    channels=file.channels,
                    frames=None,
                    container=file.format,
                    subtype=file.subtype,
                    tags=file.copy_metadata(),
                )
        except (soundfile.LibsndfileError, Undecodable):
            reason = f"This WAV is compressed or damaged. {_ADVICE}"
            raise AudioFileError(STANDARD_INPUT, reason) from None
        self._layout = data.layout
        self._is_exact = 0 < data.size < 2**30  # larger ones are mostly stand-ins for "unknown"
        self._odd_bytes = data.size % self._decode.frame_bytes
        self._promised_bytes = None if data.left_open else data.size - self._odd_bytes
        return info

    def _find_data(self) -> Data:
        if (name := audio_format_name(self._peek(16))) != "WAV":
            what = f"This is {name or 'not audio'}." if self._buffer else "The pipe is empty."
            raise AudioFileError(STANDARD_INPUT, f"{what} {_ADVICE}")
        count = 64
        while count <= MAX_HEADER_BYTES:
            head = self._peek(count)
            if data := find_data(io.BytesIO(head), 0, len(head)):
                return data
            count *= 2
        raise AudioFileError(STANDARD_INPUT, "This WAV has a header but no audio.")

    def _pass_stated_end(self) -> None:
        """What follows is chunks and tags, another WAV, or more samples."""
        self._promised_bytes = None
        found_trailer = False
        while head := self._peek(2 * TAG_HEAD_BYTES + self._odd_bytes)[self._odd_bytes :]:
            padding = int(head.startswith(b"\0"))
            head = head[padding:]
            if audio_format_name(head) == "WAV":
                self._take(self._odd_bytes + padding)
                self._start_next_file()
                return
            size = tag_bytes(head) or self._headless_ape_bytes(self._odd_bytes + padding)
            if re.match(KNOWN_CHUNK, head) or (found_trailer and not size):
                size = self._layout.header_bytes + self._layout.body_bytes(head)
            if head and not size:
                self.notes += [UNDERSTATED] * self._is_exact
                return
            for left in range(self._odd_bytes + padding + size, 0, -_READ_BYTES):
                self._take(min(left, _READ_BYTES))
            found_trailer, self._odd_bytes = True, 0

    def _headless_ape_bytes(self, start: int) -> int:
        """An APE tag may have only a footer, which counts the bytes back to its start."""
        items, mark, footer = self._peek(_READ_BYTES)[start:].partition(b"APETAGEX")
        size = int.from_bytes(footer[4:8], "little")
        return size if mark and size == len(items) + TAG_HEAD_BYTES else 0

    def _start_next_file(self) -> None:
        info = self._read_header()
        if (info.rate, info.channels) != (self.info.rate, self.info.channels):
            reason = "The WAVs in the pipe differ in rate or channels. Render them one by one."
            raise AudioFileError(STANDARD_INPUT, reason)

    def _take(self, count: int) -> bytes:
        data = self._peek(count)
        del self._buffer[:count]
        return data

    def _peek(self, count: int) -> bytes:
        while len(self._buffer) < count and (data := self._receive()):
            self._buffer += data
        return bytes(self._buffer[:count])

    def _receive(self) -> bytes:
        while not is_readable(sys.stdin, _POLL_S):
            if self._stop.is_set():
                raise CancelledError
        assert isinstance(sys.stdin.buffer, io.BufferedIOBase)
        return sys.stdin.buffer.read1(_READ_BYTES)
