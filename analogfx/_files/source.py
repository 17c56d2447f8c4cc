"""What the two decoders, libsndfile and ffmpeg, have in common."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .._errors import RunError

Block = NDArray[np.float32]
"""Shaped (frames, channels), with the channels in WAV's order and full scale at 1."""

CUT_SHORT = "The file is truncated: it ends before its audio does."
UNDERSTATED = "Its header states less audio than it holds. All of it was read."


class AudioFileError(RunError):
    """A file cannot be read or written."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)  # as given, or it could not be unpickled

    def __str__(self) -> str:
        return "{}: {}".format(*self.args)


class Undecodable(Exception):
    """This decoder cannot open the file; the other might."""


@dataclass(frozen=True, kw_only=True)
class Info:
    rate: int
    channels: int
    frames: int | None  # what the header promises, if it does
    container: str  # libsndfile's name, or "" for a format that it lacks
    subtype: str  # likewise
    tags: dict[str, str]


class Source(Protocol):
    info: Info
    damage: str | None
    """Why the audio may not be all there. Final once `read` has returned no frames."""
    notes: list[str]
    """What else a user should know: what was left out, converted or put right."""

    def read(self, frames: int) -> Block: ...

    def close(self) -> None: ...
