"""Writing an audio file from float blocks."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, Self

import soundfile

from .chunks import copy_metadata
from .formats import BITS, MAX_AUDIO_BYTES, XIPH_CHANNEL_ORDER, Encoding
from .quantise import Quantiser
from .sndfile import Stream
from .source import AudioFileError, Block, Info
from .staging import staged


class AudioWriter:
    """A context in which to `write`. The file appears only if the context ends without an error.

    It gets the rate, channels and tags of `like`, and the metadata chunks of `chunks_from`. Use it
    off the main thread: libsndfile calls back into Python, where a KeyboardInterrupt would be lost.
    """

    def __init__(
        self,
        path: Path,
        like: Info,
        encoding: Encoding,
        *,
        overwrite: bool = False,
        chunks_from: Path | None = None,
    ) -> None:
        self.path = path
        self.frames = 0
        self.quantiser = Quantiser(encoding.subtype)
        self._like = like
        self._encoding = encoding
        self._overwrite = overwrite
        self._chunks_from = chunks_from

    def __enter__(self) -> Self:
        container, subtype = self._encoding
        with self._named_errors(), ExitStack() as stack:
            self._file = stack.enter_context(staged(self.path, overwrite=self._overwrite))
            self._sink = _Sink(self._file)
            self._stream = Stream(
                self._sink, "w", self._like.rate, self._like.channels, subtype, format=container
            )
            stack.callback(self._abandon)
            for name, text in self._like.tags.items():
                with suppress(soundfile.LibsndfileError):  # the format has no place for it
                    setattr(self._stream, name, text)
            self._cleanup = stack.pop_all()
        return self

    def write(self, block: Block) -> None:
        container, subtype = self._encoding
        self.frames += len(block)
        limit = MAX_AUDIO_BYTES.get(container)
        if limit and self.frames * self._like.channels * BITS[subtype] // 8 > limit:
            raise AudioFileError(self.path, "This format ends at 4 GB. Use .rf64, .w64 or .flac.")
        if container == "OGG" and (order := XIPH_CHANNEL_ORDER.get(self._like.channels)):
            block = block[:, order]
        with self._named_errors():
            self._stream.write(self.quantiser(block))
            self._sink.check()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is not None:
            with suppress(OSError):  # the first error is the one to report
                self._cleanup.__exit__(kind, error, traceback)
            return
        with self._named_errors(), self._cleanup:
            self._stream.close()
            self._sink.check()
            if self._file.seek(0, os.SEEK_END) == 0:
                self._file.write(self._file_of_no_frames())
            if self._chunks_from:
                copy_metadata(self._chunks_from, self._file)

    def _abandon(self) -> None:
        with suppress(soundfile.LibsndfileError):
            self._stream.close()

    def _file_of_no_frames(self) -> bytes:
        """libsndfile starts a FLAC or an MP3 only at its first frame."""
        if self._encoding.container != "FLAC":
            raise AudioFileError(self.path, "This format cannot hold no audio at all. Use .wav.")
        # One STREAMINFO block (RFC 9639, section 8.2).
        bits = BITS[self._encoding.subtype]
        shape = self._like.rate << 44 | (self._like.channels - 1) << 41 | (bits - 1) << 36
        block_sizes = (4096).to_bytes(2) * 2
        return b"fLaC\x80\x00\x00\x22" + block_sizes + bytes(6) + shape.to_bytes(8) + bytes(16)

    @contextmanager
    def _named_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise AudioFileError(self.path, f"Cannot write it: {error.strerror}.") from None
        except soundfile.LibsndfileError as error:
            raise AudioFileError(self.path, f"Cannot write it: {error.error_string}") from None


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
