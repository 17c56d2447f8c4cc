"""What `capture fit` says, and the preset that it writes."""

import json
import textwrap
from collections.abc import Sequence

from ..._models.capture.text import capture_text
from ..._presets.preset import VERSION
from ..._text import printable
from .holdout import Audition, scores
from .pairs import Pair
from .takes import Coverage, Fit, Take

POOR_ESR = 0.05
# A recording that reaches these leaves out nothing that a player would meet.
_LEVELS_DB = (-50, -3)
_BAND_HZ = (40, 15_000)


def describe_pair(pair: Pair, take: Take) -> str:
    delay_ms = 1000 * abs(pair.delay_frames) / pair.rate_hz
    way = "early" if round(pair.delay_frames, 2) < 0 else "late"
    facts = [
        f"{len(pair.dry) / pair.rate_hz:.1f} s{' of the test signal' if take.layout else ''} "
        f"at {pair.rate_hz} Hz",
        f"{abs(pair.delay_frames):.2f} samples ({delay_ms:.2f} ms) {way}",
        f"polarity {'inverted' if pair.inverted else 'normal'}",
        *pair.notes,
    ]
    return f"{pair.wet_path}: {', '.join(facts)}."


def score_lines(auditions: Sequence[Audition]) -> list[str]:
    held_s = sum(len(span) / t.pair.rate_hz for t in auditions for span in t.take.held_out)
    rows = [(printable(audition.pair.wet_path.name), scores([audition])) for audition in auditions]
    if len(auditions) > 1:
        rows.append(("all", scores(auditions)))
    width = max(len(name) for name, _ in rows)

    def row(name: str, *cells: str) -> str:
        return f"  {name:{width}}   {'   '.join(cell.ljust(22) for cell in cells)}".rstrip()

    lines = [
        f"On {held_s:.2f} s kept out of the fit (ESR is the error-to-signal ratio; 0 is perfect):",
        row("", "capture", "best plain gain"),
        row("", *2 * [f"{'ESR':11}correlation"]),
    ]
    for name, both in rows:
        lines.append(row(name, *(f"{each.esr:<11.3g}{each.correlation:.5f}" for each in both)))
    return lines


def doubts(auditions: Sequence[Audition]) -> list[str]:
    fitted, plain = scores(auditions)
    if not fitted.esr < plain.esr / 2:
        return [
            "The capture does not even halve a plain gain's error. Was the unit bypassed or "
            "barely compressing, the pair swapped, or the recording very short?"
        ]
    if fitted.esr > POOR_ESR:
        return [
            "The capture is a poor match. Noise, distortion, swapped files, or a knob that "
            "moved during or between the recordings can cause that."
        ]
    return []


def coverage_lines(coverage: Coverage) -> list[str]:
    (quiet_db, loud_db), (low_hz, high_hz) = coverage.level_db, coverage.band_hz
    gaps = {
        f"levels under {quiet_db:z.0f} dBFS": quiet_db > _LEVELS_DB[0],
        f"levels over {loud_db:z.0f} dBFS": loud_db < _LEVELS_DB[1],
        f"the band under {_hertz(low_hz)}": low_hz > _BAND_HZ[0],
        f"the band over {_hertz(high_hz)}": high_hz < _BAND_HZ[1],
    }
    lines = [
        f"Covered: {quiet_db:z.0f} to {loud_db:z.0f} dBFS, {_hertz(low_hz)} to {_hertz(high_hz)}."
    ]
    if missed := [gap for gap, matters in gaps.items() if matters]:
        lines.append(f"Not covered, and so a guess: {', '.join(missed)}.")
    return lines


def _hertz(freq_hz: float) -> str:
    return f"{freq_hz:.0f} Hz" if freq_hz < 1000 else f"{freq_hz / 1000:.1f} kHz"


def preset_text(name: str, pairs: Sequence[Pair], fitted: Fit) -> str:
    """One file, so that it is written, copied and shared whole."""
    sources = ", ".join(dict.fromkeys(pair.wet_path.name for pair in pairs))
    head = [
        *(f"# {line}" for line in coverage_lines(fitted.coverage)),
        f"version: {VERSION}",
        f"name: {_quoted(name)}",
        f"description: {_quoted(f'Captured from {sources}.')}",
        "chain:",
        "  - effect: captured",
        "    capture:",
    ]
    return "\n".join([*head, textwrap.indent(capture_text(fitted.capture), 6 * " ")])


def _quoted(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)
