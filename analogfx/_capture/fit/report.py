"""What `capture fit` says, and the preset that it writes."""

import json
import math
import textwrap
from collections.abc import Sequence

from ..._models.capture.text import capture_text
from ..._presets.preset import VERSION
from ..._text import printable
from . import diagnose
from .holdout import MAX_HELD_SHARE, MIN_HELD_S, MIN_PAIR_HELD_S, Audition, scores
from .pairs import Pair
from .takes import Coverage, Fit, Take

POOR_ESR = 0.05
_COLUMNS = 79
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
    scored = [each for each in auditions if each.take.held_out]
    if not scored:
        return _wrapped(_too_little(auditions))
    held_s = sum(each.held_s for each in scored)
    spans = [(each, span) for each in scored for span in each.take.held_out]
    worst, span = max(spans, key=lambda both: scores([both[0].within(both[1])])[0].esr)
    lines = [
        f"On {held_s:.1f} s kept out of the fit (ESR is the error-to-signal ratio; 0 is perfect):",
        *_table(auditions),
        *_wrapped(
            f"The worst of the {len(spans)} spans has an ESR of "
            f"{scores([worst.within(span)])[0].esr:.3g}: {_name(worst)}, "
            f"{span.start / worst.pair.rate_hz:.1f} to {span.stop / worst.pair.rate_hz:.1f} s."
        ),
        "Expect other material to score worse.",
    ]
    if all(diagnose.is_tones(each.scored(each.pair.dry), each.pair.rate_hz) for each in scored):
        lines.append("Only a sweep or steady tones were scored, which tells little about music.")
    return lines


def _table(auditions: Sequence[Audition]) -> list[str]:
    def figures(some: Sequence[Audition]) -> list[str]:
        if not any(each.take.held_out for each in some):
            return ["too short to score"]
        return [f"{each.esr:<11.3g}{each.correlation:.5f}" for each in scores(some)]

    rows = [
        ("", ["capture", "best plain gain"]),
        ("", 2 * [f"{'ESR':11}correlation"]),
        *((_name(each), figures([each])) for each in auditions),
    ]
    if sum(bool(each.take.held_out) for each in auditions) > 1:
        rows.append(("all", figures(auditions)))
    width = max(len(name) for name, _ in rows)
    return [
        f"  {name:{width}}   {'   '.join(cell.ljust(22) for cell in cells)}".rstrip()
        for name, cells in rows
    ]


def _too_little(auditions: Sequence[Audition]) -> str:
    sound_s = sum(diagnose.sound_s(each.pair.dry, each.pair.rate_hz) for each in auditions)
    shown_s = math.floor(10 * sound_s) / 10  # 5.97 s must not read as the 6 that are needed
    each_s = MIN_PAIR_HELD_S / MAX_HELD_SHARE
    return (
        f"There was too little audio to score the capture: {shown_s:.1f} s of sound, all of it "
        f"fitted. A score needs {MIN_HELD_S / MAX_HELD_SHARE:.0f} s"
        f"{f', in pairs of {each_s:.0f} s or more each' if len(auditions) > 1 else ''}. "
        "Record more to learn how close the capture is."
    )


def _name(audition: Audition) -> str:
    return printable(audition.pair.wet_path.name)


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _COLUMNS, break_long_words=False, break_on_hyphens=False)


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


def gain_warnings(pairs: Sequence[Pair], offsets_db: Sequence[float]) -> list[str]:
    by_gain = sorted(zip(offsets_db, (pair.wet_path for pair in pairs), strict=True))
    (least_db, quietest), (most_db, loudest) = by_gain[0], by_gain[-1]
    if least_db == most_db:
        return []
    return [
        f"The pairs differ in gain: {loudest} is {most_db - least_db:.1f} dB louder than "
        f"{quietest} for the same input. Was a knob moved, or a file normalised? The capture has "
        "the gain of the first pair, and the scores allow for the difference."
    ]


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
    kept = f"Kept by cross-validation: {', '.join(fitted.extensions) or 'no extension'}."
    head = [
        *(f"# {line}" for line in (*coverage_lines(fitted.coverage), *_wrapped(kept))),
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
