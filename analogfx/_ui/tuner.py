"""The tuner's face: a large note above a wide needle."""

import math

from .._tuner import Note
from .lines import Line, fit, width_of
from .theme import Theme
from .tuner_letters import HEIGHT_DOTS, WIDEST_DOTS, large_rows

IN_TUNE_CENTS = 1.5
NEAR_CENTS = 10.0
END_CENTS = 50
MARKS_CENTS = (0, -50, 50, -10, 10, -25, 25, -5, 5)
"""The later ones give way."""
KNEE_CENTS = 8.0
"""The scale is linear within this and logarithmic beyond, so that the last cent is a wide one."""
MOST_SCALE = 5


def tuner_rows(theme: Theme, note: Note | None, width: int, height: int) -> list[Line]:
    """Exactly `height` lines. The scale gives way first, then the large letters."""
    colour = _colour(note)
    block = "█" if theme.glyphs.arrows else "#"
    scale = min(
        (height - 2 - height // 6) // HEIGHT_DOTS, (width - 2) // (2 * WIDEST_DOTS), MOST_SCALE
    )
    scale = min(scale, max((height - 7) // HEIGHT_DOTS, 1))
    texts = large_rows(note.name if note else "-", scale, block) if scale > 0 else []
    letters = [[theme.ink(text, colour, "window")] for text in texts]
    verdict = [[theme.ink(_verdict(note, named=not letters), colour, "window", bold=True)]]
    spare = height - len(letters) - len(verdict)
    reach = max((width - 7) // 2, 1)
    marks = [[theme.ink(_marks(reach), "label", "window")]] * (spare >= 2)
    air: list[Line] = [[]] * (spare >= 6)
    thickness = min(spare - len(marks) - 2 * len(air), max(scale + 1, 2))
    needle = [_needle(theme, note, reach, block)] * thickness
    rows = [*letters, *air, *needle, *marks, *air, *verdict]
    rows = [[]] * ((height - len(rows) + 1) // 2) + rows + [[]] * height
    return [_centred(theme, row, width) for row in rows[:height]]


def _is_in_tune(note: Note) -> bool:
    return round(abs(note.cents), 1) <= IN_TUNE_CENTS


def _colour(note: Note | None) -> str:
    if note is None:
        return "faint"
    return "green" if _is_in_tune(note) else "amber" if abs(note.cents) < NEAR_CENTS else "red"


def _verdict(note: Note | None, named: bool) -> str:
    """In words, so that it needs no colour."""
    if note is None:
        return "Play one string."
    word = "IN TUNE" if _is_in_tune(note) else "SHARP" if note.cents > 0 else "FLAT"
    text = f"{word:<7}  {note.cents:+z5.1f} cents  {note.hz:7.2f} Hz"
    return f"{note.name:<3}  {text}" if named else text


def _cell(cents: float, reach: int) -> int:
    """From 0 at the left, with `reach` cells on each side of the middle one."""
    share = math.asinh(cents / KNEE_CENTS) / math.asinh(END_CENTS / KNEE_CENTS)
    return reach + round(reach * share)


def _needle(theme: Theme, note: Note | None, reach: int, block: str) -> Line:
    """A bar from the middle to the needle. In tune, the whole track lights."""
    glyphs = theme.glyphs
    cells = [glyphs.travelled if note and _is_in_tune(note) else " "] * (2 * reach + 3)
    cells[0] = cells[-1] = cells[reach + 1] = "│" if glyphs.arrows else "|"
    if note:
        at = _cell(note.cents, reach) + 1
        for between in range(min(at, reach + 2), max(at, reach + 1)):
            cells[between] = "░" if glyphs.arrows else ":"
        cells[at - 1 : at + 2] = [block] * 3
    return [theme.ink("".join(cells), _colour(note), "window")]


def _marks(reach: int) -> str:
    row = " " * (2 * reach + 3)
    for cents in MARKS_CENTS:
        label = f"{cents:+}" if cents else "0"
        start = _cell(cents, reach) + 1 - len(label) // 2
        end = start + len(label)
        if not row[max(start - 1, 0) : end + 1].strip():
            row = row[:start] + label + row[end:]
    return row


def _centred(theme: Theme, line: Line, width: int) -> Line:
    margin = theme.gap(max(width - width_of(line), 0) // 2, "window")
    return fit(theme, [margin, *line], width, "window")
