"""What `--loudness` and `--peak` ask for, and the search for the gain that meets it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .._errors import UsageError
from .._loudness import GATING_BLOCK_S, Levels

DEFAULT_PEAK_DBTP = -1.0
LOUDNESS_RANGE_LUFS = (-60, 0)
PEAK_RANGE_DBTP = (-30, 0)
PROMISED_LU = 0.2
CLOSE_LU = 0.06

# The limiter's release in ms, and the most gain in dB that may make up for its work. A faster
# release is louder but less clean, so it is tried only when a slower one falls short.
_EFFORTS = ((60, 9), (20, 15), (5, 20), (1, 40))
_PASSES_PER_EFFORT = 8
_LEAST_LU_PER_DB = 0.02


@dataclass(frozen=True)
class Goal:
    loudness_lufs: float | None
    peak_dbtp: float

    @classmethod
    def of(cls, loudness_lufs: float | None, peak_dbtp: float | None) -> "Goal | None":
        """From the two options. None if neither was given."""
        if loudness_lufs is None and peak_dbtp is None:
            return None
        _check("--loudness", loudness_lufs, LOUDNESS_RANGE_LUFS, "LUFS")
        _check("--peak", peak_dbtp, PEAK_RANGE_DBTP, "dBTP")
        return cls(loudness_lufs, DEFAULT_PEAK_DBTP if peak_dbtp is None else peak_dbtp)

    def shortfalls(self, source: Levels, result: Levels, peak_dbtp: float) -> list[str]:
        """A sentence for each way in which `result`, made from `source`, misses the goal.

        `peak_dbtp` is the true peak of `result`.
        """
        said = []
        if peak_dbtp > self.peak_dbtp + 0.05:
            said.append(
                f"Its true peak is {peak_dbtp:+.1f} dBTP, over the {self.peak_dbtp:g} "
                "asked for. Use a lossless format, or a higher bit rate."
            )
        if self.loudness_lufs is None:
            return said
        if source.peak_db == -math.inf:
            said.append("It is silent, so its loudness was not set.")
        elif source.loudness_lufs is None:
            said.append(f"It is under {GATING_BLOCK_S:g} s long, so its loudness was not set.")
        elif source.loudness_lufs == -math.inf:
            said.append(
                "It is under -70 LUFS, which counts as silence, so its loudness was not set. "
                "If it holds sound, add gain to the chain."
            )
        elif abs(loudness_of(result) - self.loudness_lufs) > PROMISED_LU:
            said.append(
                f"{self.loudness_lufs:g} LUFS is out of reach under {self.peak_dbtp:g} dBTP, so it "
                f"has {loudness_of(result):.1f}. Bring --loudness further under --peak."
            )
        return said


class Drive(NamedTuple):
    """A gain, and the limiter that follows it."""

    gain_db: float
    ceiling_db: float
    release_ms: float = _EFFORTS[0][0]


def loudness_of(levels: Levels) -> float:
    return -math.inf if levels.loudness_lufs is None else levels.loudness_lufs


def find_drive(
    start: Drive, source_lufs: float, target_lufs: float, lufs_with: Callable[[Drive], float]
) -> Drive:
    """The drive that comes nearest to the target, by the secant method. Each try is a pass."""
    misses_lu: dict[Drive, float] = {}
    drive = start
    for release_ms, most_extra_db in _EFFORTS:
        if release_ms > start.release_ms:
            continue
        most_db = target_lufs - source_lufs + most_extra_db
        drive, last, lu_per_db = drive._replace(release_ms=release_ms), None, 1.0
        for _ in range(_PASSES_PER_EFFORT):
            miss_lu = misses_lu[drive] = target_lufs - lufs_with(drive)
            if abs(miss_lu) <= CLOSE_LU or math.isinf(miss_lu):
                return drive
            if last is not None:
                slope = (misses_lu[last] - miss_lu) / (drive.gain_db - last.gain_db)
                lu_per_db = max(slope, _LEAST_LU_PER_DB)
            gain_db = min(drive.gain_db + miss_lu / lu_per_db, most_db)
            if gain_db == drive.gain_db:
                break
            last, drive = drive, drive._replace(gain_db=gain_db)
        # A faster release needs less gain.
        drive = drive._replace(gain_db=target_lufs - source_lufs + most_extra_db / 2)
    return min(misses_lu, key=lambda tried: abs(misses_lu[tried]))


def _check(option: str, value: float | None, limits: tuple[int, int], unit: str) -> None:
    low, high = limits
    if value is not None and not low <= value <= high:
        hint = f" Did you mean {-value:g}?" if low <= -value <= high else ""
        raise UsageError(f"{option} takes {low} to {high} {unit}, not {value:g}.{hint}")
