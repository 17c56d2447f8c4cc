"""Encoding with ffmpeg, for MP4 and Matroska. A video's other streams are copied as they are."""

import io
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ..._programs import APART, writing_to_pipe
from ..formats import LOSSY, VIDEO_SUFFIXES, Encoding
from ..origin import Origin, input_options
from ..source import Info
from ..tags import is_stale
from . import Unencodable, Write

_CODECS = {"AAC": "aac", "OPUS": "libopus", "VORBIS": "libvorbis"}
_MATROSKA = ("matroska", "webm")
# ffmpeg's own guess for four channels is not quad.
_LAYOUTS = ("mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1")


@contextmanager
def ffmpeg_encoder(
    draft: Path, suffix: str, like: Info, encoding: Encoding, origin: Origin | None
) -> Iterator[Write]:
    samples = "f32le" if encoding.subtype in LOSSY else "s32le"
    shape = ["-ar", str(like.rate), "-channel_layout", _LAYOUTS[like.channels - 1]]
    inputs = ["-f", samples, *shape, "-i", "pipe:0"]
    outputs, track = ["-map", "0:a"], 0
    if origin and origin.streams:
        inputs = [*_delay(origin, suffix), *inputs, *input_options(origin.path)]
        outputs, track = _streams(origin, suffix, encoding)
    for name, text in like.tags.items() if origin is None or not origin.streams else ():
        outputs += ["-metadata", f"{name.removesuffix('number')}={text}"]
    outputs += [*_codec(encoding, track), "-f", encoding.container, "-y", f"file:{draft}"]
    with (
        tempfile.TemporaryFile() as log,  # a pipe could fill and block
        subprocess.Popen(
            ["ffmpeg", "-nostdin", "-v", "error", *inputs, *outputs],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            **APART,
        ) as process,
    ):
        assert process.stdin is not None
        pipe = process.stdin

        def write(block: NDArray[Any]) -> None:
            data = block.astype(block.dtype.newbyteorder("<")).tobytes()
            with writing_to_pipe():
                while data:
                    data = data[pipe.write(data) :]

        try:
            with suppress(BrokenPipeError):  # its log says why
                yield write
            pipe.close()
            failed = process.wait() != 0
        finally:
            process.kill()
        log.seek(0)
        complaint = log.readline(io.DEFAULT_BUFFER_SIZE).decode(errors="replace")
        if failed or "Error writing" in complaint:
            reason = complaint.rpartition("] ")[2].strip().rstrip(".")
            raise Unencodable(
                f"ffmpeg cannot write it ({reason}). Use .mkv, or .wav for the sound."
            )


def _delay(origin: Origin, suffix: str) -> list[str]:
    """A track that starts after the picture must do so again."""
    if suffix not in VIDEO_SUFFIXES or not origin.has_picture:
        return []
    first_s = min(float(s.get("start_time", "inf")) for s in origin.streams)
    delay_s = float(origin.stream.get("start_time", 0)) - first_s
    return ["-itsoffset", f"{max(delay_s, 0):.6f}"]


def _streams(origin: Origin, suffix: str, encoding: Encoding) -> tuple[list[str], int]:
    """Which streams the output gets, and the rendered one's place among them."""
    kept = origin.streams_kept_in(suffix)
    options = ["-map_metadata", "1", "-map_chapters", "1", "-c", "copy"]
    for number, stream in enumerate(kept):
        options += ["-map", "0:a" if stream is origin.stream else f"1:{stream['index']}"]
        options += [f"-map_metadata:s:{number}", f"1:s:{stream['index']}"]
    track = kept.index(origin.stream)
    flags = [name for name, is_set in origin.stream.get("disposition", {}).items() if is_set]
    options += [f"-disposition:{track}", "+".join(flags) or "0"]
    for option, tags in (("", origin.format_tags), (f":s:{track}", origin.stream.get("tags", {}))):
        for name in filter(is_stale, tags):
            options += [f"-metadata{option}", f"{name}="]
    return options, track


def _codec(encoding: Encoding, track: int) -> list[str]:
    if encoding.subtype in LOSSY:
        name, kbps = _CODECS[encoding.subtype], encoding.bitrate_kbps
        return [f"-c:{track}", name, *([f"-b:{track}", f"{kbps}k"] if kbps else [])]
    name = "flac" if encoding.container in _MATROSKA else "alac"
    samples = ("s16" if encoding.subtype == "PCM_16" else "s32") + "p" * (name == "alac")
    return [f"-c:{track}", name, f"-sample_fmt:{track}", samples]
