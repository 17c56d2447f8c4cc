"""Writing an audio file from float blocks."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, Self

from .encoders import Unencodable, Write
from .encoders.ffmpeg import ffmpeg_encoder
from .encoders.pipe import pipe_encoder
from .encoders.sndfile import sndfile_encoder
from .formats import BITS, FFMPEG_CONTAINERS, MAX_AUDIO_BYTES, STDOUT, VIDEO_SUFFIXES, Encoding
from .origin import Origin
from .quantise import Quantiser
from .source import AudioFileError, Block, Info
from .staging import staged
from .tags import Mp3Tags, Rendered, Tags

_MAX_TEXT_LETTERS = 10_000


class AudioWriter:
    """A context in which to `write`. The file appears only if the context ends without an error.

    It gets the rate and channels of `like`, and the metadata of `origin`. Use it off the main
    thread: libsndfile calls back into Python, where a KeyboardInterrupt would be lost.
    """

    def __init__(
        self,
        path: Path,
        like: Info,
        encoding: Encoding,
        *,
        overwrite: bool = False,
        origin: Origin | None = None,
    ) -> None:
        self.path = path
        self.frames = 0
        self.quantiser = Quantiser(encoding.subtype)
        self._like = like
        self._encoding = encoding
        self._overwrite = overwrite
        self._origin = origin
        self._output = self._opened()

    def __enter__(self) -> Self:
        self._write = self._output.__enter__()
        return self

    def write(self, block: Block) -> None:
        container, subtype, _ = self._encoding
        self.frames += len(block)
        limit = None if self.path == STDOUT else MAX_AUDIO_BYTES.get(container)
        if limit and self.frames * self._like.channels * BITS[subtype] // 8 > limit:
            raise AudioFileError(self.path, "This format ends at 4 GB. Use .rf64, .w64 or .flac.")
        self._write(self.quantiser(block))

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._output.__exit__(kind, error, traceback)

    def losses(self) -> Iterator[str]:
        """Warnings of what the input has and the output lacks."""
        if not (origin := self._origin):
            return
        if not origin.tags.whole:
            yield f"{origin.path}: Some of its tags are damaged or too large, and were left out."
        if origin.has_picture and self.path.suffix.lower() not in VIDEO_SUFFIXES:
            suffix = origin.path.suffix if origin.path.suffix in VIDEO_SUFFIXES else ".mkv"
            yield f"{self.path} has the sound without the picture. To keep both, write a {suffix}."

    @contextmanager
    def _opened(self) -> Iterator[Write]:
        try:
            if self.path == STDOUT:
                with pipe_encoder(self._like, self._encoding.subtype) as write:
                    yield write
            else:
                with staged(self.path, overwrite=self._overwrite) as file:
                    yield from self._tagged(file)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise AudioFileError(self.path, f"Cannot write it: {error.strerror}.") from None
        except Unencodable as error:
            raise AudioFileError(self.path, str(error)) from None

    def _tagged(self, file: BinaryIO) -> Iterator[Write]:
        tags, text = self._metadata()
        like, suffix = replace(self._like, tags=text), self.path.suffix.lower()
        with (
            ffmpeg_encoder(Path(file.name), suffix, like, self._encoding, self._origin)
            if suffix in FFMPEG_CONTAINERS
            else sndfile_encoder(file, like, self._encoding)
        ) as write:
            yield write
        same_channels = self._origin is None or self._origin.info.channels == like.channels
        tags.add_to(file, Rendered(self.frames, same_channels))

    def _metadata(self) -> tuple[Tags, dict[str, str]]:
        """What to add to the finished file, and what to give the encoder."""
        tags = self._origin.tags if self._origin else Tags()
        if self._encoding.container in tags.containers:
            return tags, {}
        text = self._like.tags | tags.text
        if self._encoding.container == "MP3":  # libsndfile would mark UTF-8 as Latin-1
            return Mp3Tags(text), {}
        return Tags(), {name: value[:_MAX_TEXT_LETTERS] for name, value in text.items()}
