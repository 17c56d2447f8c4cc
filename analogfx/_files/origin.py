"""What an output takes from its input, apart from the audio."""

import json
import shutil
import subprocess
from functools import cached_property
from pathlib import Path
from typing import Any

from .formats import FFMPEG_CONTAINERS, VIDEO_SUFFIXES
from .source import Info
from .tags import Tags, read_tags

Description = dict[str, Any]
"""In ffprobe's terms."""


class Origin:
    """An input, of which audio track `track` is rendered, counting from 0."""

    def __init__(self, path: Path, info: Info, track: int = 0) -> None:
        self.path = path
        self.info = info
        self.track = track
        self.is_file = path != Path("-") and path.is_file()  # a pipe cannot be read again
        self.tags = read_tags(path) if self.is_file else Tags()

    @property
    def streams(self) -> list[Description]:
        """Empty for a format of libsndfile's, which holds nothing but its audio."""
        return list(self._description.get("streams", []))

    @property
    def stream(self) -> Description:
        return [each for each in self.streams if each.get("codec_type") == "audio"][self.track]

    @property
    def format_tags(self) -> dict[str, str]:
        return dict(self._description.get("format", {}).get("tags", {}))

    @property
    def has_picture(self) -> bool:
        return any(map(is_picture, self.streams))

    def streams_kept_in(self, suffix: str) -> list[Description]:
        """The rendered one, and those that an output of this kind copies as they are."""
        container = FFMPEG_CONTAINERS.get(suffix)
        same_kind = container and self.path.suffix.lower() == suffix
        is_video = suffix in VIDEO_SUFFIXES
        copied = {"audio"} if same_kind or (is_video and self.has_picture) else set()
        copied |= {"subtitle", "attachment"} if same_kind else set()
        copied |= {"video"} if same_kind and container in ("matroska", "webm") else set()
        return [
            stream
            for stream in self.streams
            if stream is self.stream
            or stream.get("codec_type") in copied
            or (is_video and is_picture(stream))
        ]

    def probe(self, *options: str) -> Description:
        if not (self.is_file and shutil.which("ffprobe")):
            return {}
        command = ["ffprobe", "-v", "error", *input_options(self.path), *options, "-of", "json"]
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        return {} if result.returncode else json.loads(result.stdout.decode(errors="replace"))

    @cached_property
    def _description(self) -> Description:
        return {} if self.info.container else self.probe("-show_streams", "-show_format")


def is_picture(stream: Description) -> bool:
    """A moving one: cover art does not count."""
    is_cover = stream.get("disposition", {}).get("attached_pic")
    return stream.get("codec_type") == "video" and not is_cover


def input_options(path: Path) -> list[str]:
    """The prefix and the list keep a name, or a playlist inside the file, off the network."""
    return ["-protocol_whitelist", "file", "-i", f"file:{path.absolute()}"]
