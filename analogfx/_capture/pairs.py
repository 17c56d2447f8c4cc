"""Two files, of what went into a unit and what came out, as mono arrays that line up."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr

from .._files import AudioReader
from .align import Samples, find_alignment, overlap


@dataclass(frozen=True, kw_only=True, eq=False)
class Pair:
    dry: Samples
    wet: Samples
    """As long as `dry` and lined up with it. Its gain and polarity are as recorded."""
    rate_hz: int
    delay_frames: float
    inverted: bool


def load_pair(dry_path: Path | str, wet_path: Path | str, rate_hz: int | None = None) -> Pair:
    """At `rate_hz`, or else at the lower of the files' rates."""
    with AudioReader(dry_path) as first, AudioReader(wet_path) as second:
        rate_hz = rate_hz or min(first.rate, second.rate)
        dry, wet = (_mono(reader, rate_hz) for reader in (first, second))
    delay_frames, inverted = find_alignment(dry, wet, rate_hz)
    _, dry, wet = overlap(dry, wet, delay_frames)
    return Pair(dry=dry, wet=wet, rate_hz=rate_hz, delay_frames=delay_frames, inverted=inverted)


def _mono(reader: AudioReader, rate_hz: int) -> Samples:
    audio: Samples = np.concatenate(list(reader.blocks())).mean(axis=1, dtype=np.float64)
    return audio if reader.rate == rate_hz else soxr.resample(audio, reader.rate, rate_hz, "VHQ")
