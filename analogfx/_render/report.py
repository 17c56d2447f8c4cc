"""What is said of a file once it is rendered."""

import math
from dataclasses import dataclass

from .._loudness import GATING_BLOCK_S, Levels
from .job import Result


@dataclass(frozen=True)
class Report:
    """Of a whole batch. As text, it is what the command prints."""

    files: tuple[Result, ...]
    warnings: tuple[str, ...]
    """Of the preset, and of every file."""

    def __str__(self) -> str:
        lines = [line for result in self.files for line in report(result)]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])


def report(result: Result) -> list[str]:
    lines = [
        f"{result.source} -> {result.target} ({result.seconds:.1f} s)",
        f"  before  {_levels(result.before)}",
        f"  after   {_levels(result.after)}",
    ]
    if finish := result.finish:
        if finish.decoded:
            levels, peak_dbtp = finish.decoded
            lufs = "" if levels.loudness_lufs is None else f"  {levels.loudness_lufs:+z.1f} LUFS"
            lines.append(f"  decoded {peak_dbtp:+z.1f} dBTP{lufs}")
        lines.append(
            f"  gain {finish.gain_db:+z.1f} dB, limited by up to {finish.reduction_db:z.1f} dB"
        )
    if result.reduction_db:
        each = (f"{effect_id} {db:.1f} dB" for effect_id, db in result.reduction_db.items())
        lines.append(f"  most gain reduction: {', '.join(each)}")
    if result.unconverged:
        each = (f"{effect_id} {count}" for effect_id, count in result.unconverged.items())
        lines.append(f"  samples that did not converge: {', '.join(each)}")
    return lines


def _levels(levels: Levels) -> str:
    if levels.peak_db == -math.inf:
        return "silent"
    figures = [
        f"peak {levels.peak_db:+z5.1f} dBFS",
        _loudness(levels.loudness_lufs),
        f"true peak {levels.true_peak_db:+z5.1f} dBTP",
    ]
    if levels.range_lu is not None:
        figures.append(f"range {levels.range_lu:.1f} LU")
    return "  ".join(figures)


def _loudness(lufs: float | None) -> str:
    if lufs is None:
        return f"too short for loudness, which takes {GATING_BLOCK_S:g} s"
    return "loudness under -70 LUFS" if lufs == -math.inf else f"loudness {lufs:+z5.1f} LUFS"
