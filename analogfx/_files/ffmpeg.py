"""Decoding with ffmpeg, where it is installed, for the formats that libsndfile lacks."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .._programs import APART
from .formats import TAGS
from .parts import Part
from .source import Block, Info, Undecodable
from .tracks import pick_track

_SAMPLE = np.dtype("<f4")
_TAG_NAMES = {"track": "tracknumber"}


def is_installed() -> bool:
    return all(map(shutil.which, ("ffmpeg", "ffprobe")))


class FfmpegSource:
    def __init__(
        self, path: Path, part: Part, track: int | None = None, rate_hz: int | None = None
    ) -> None:
        url = f"file:{path.absolute()}"
        if not part.is_all_of(path):
            url = f"subfile,,start,{part.start},end,{part.end},,:{url}"
        # The prefix and the list keep a name, or a playlist inside the file, off the network.
        source = ["-v", "error", "-protocol_whitelist", "file,subfile", "-i", url]
        found = _probe(source)
        stream = pick_track(path, found.get("streams", []), track)
        self.info = _info(found, stream)
        self.damage: str | None = None
        self.notes: list[str] = []
        self._command = ["ffmpeg", "-nostdin", *source, "-map", f"0:{stream['index']}"]
        self._command += ["-ar", str(rate_hz or self.info.rate), *_same_channels(stream)]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - a pipe could fill and block
        self._process: subprocess.Popen[bytes] | None = None

    def read(self, frames: int) -> Block:
        self._process = self._process or subprocess.Popen(
            [*self._command, "-f", "f32le", "-"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=self._log,
            **APART,  # so that Ctrl-C does not look like the end of the audio
        )
        assert self._process.stdout is not None
        channels = self.info.channels
        data = self._process.stdout.read(frames * channels * _SAMPLE.itemsize)
        count = len(data) // (channels * _SAMPLE.itemsize)
        if count == 0 and (self._process.wait() != 0 or self._log.seek(0, os.SEEK_END) > 0):
            self.damage = "The file is truncated or damaged: ffmpeg could not decode all of it."
        samples = np.frombuffer(data, _SAMPLE, count * channels)
        return samples.astype(np.float32).reshape(count, channels)

    def close(self) -> None:
        self._log.close()
        if self._process:
            with self._process:
                self._process.kill()


def _same_channels(stream: dict[str, Any]) -> list[str]:
    """Holds the layout through the stream. A bare count would remix to ffmpeg's usual layout."""
    layout = stream.get("channel_layout", "unknown")
    if speakers := re.fullmatch(r"\d+ channels \((.+)\)", layout):
        layout = speakers[1]
    if layout == "unknown" or " " in layout:
        return ["-ac", str(stream["channels"])] if stream["channels"] <= 2 else []
    return ["-af", f"aformat=channel_layouts={layout}"]


def _probe(source: list[str]) -> dict[str, Any]:
    entries = ["-show_streams", "-show_format", "-of", "json"]
    probe = subprocess.run(
        ["ffprobe", *source, *entries], stdin=subprocess.DEVNULL, capture_output=True, check=False
    )
    return json.loads(probe.stdout.decode(errors="replace")) if probe.returncode == 0 else {}


def _info(found: dict[str, Any], stream: dict[str, Any]) -> Info:
    rate, channels = int(stream.get("sample_rate", 0)), int(stream.get("channels", 0))
    if not (rate and channels):
        raise Undecodable("ffmpeg finds no audio in it")
    tags = found["format"].get("tags", {}) | stream.get("tags", {})
    tags = {_TAG_NAMES.get(name.lower(), name.lower()): text for name, text in tags.items()}
    return Info(
        rate=rate,
        channels=channels,
        frames=None,
        container="",
        subtype=_subtype(stream),
        tags={name: text for name, text in tags.items() if name in TAGS},
    )


def _subtype(stream: dict[str, Any]) -> str:
    """The smallest subtype that holds a lossless stream; "" for a lossy one."""
    bits = int(stream.get("bits_per_raw_sample") or stream.get("bits_per_sample") or 0)
    sample_format = stream.get("sample_fmt", "").removesuffix("p")
    if bits >= 32 and sample_format in ("flt", "dbl"):
        return "FLOAT" if sample_format == "flt" else "DOUBLE"
    if sample_format == "s32":
        return "PCM_32" if bits > 24 else "PCM_24"
    return {"u8": "PCM_U8", "s16": "PCM_16"}.get(sample_format, "")
