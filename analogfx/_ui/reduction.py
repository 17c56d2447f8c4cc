"""The gain-reduction window. As on the hardware, zero is at the right; the history hangs below."""

import math
from functools import lru_cache
from itertools import groupby

from .ballistics import HISTORY_S, ReductionMeter
from .levels import scale
from .lines import Line
from .theme import Theme

FIGURE_WIDTH = 7
TIME_AXIS_FROM_HEIGHT = 6
EIGHTHS = 8


def _steps(reduction_db: float, range_db: float, steps: int) -> int:
    """A square-root scale, as the first few decibels matter most."""
    return round(steps * math.sqrt(min(reduction_db / range_db, 1.0)))


@lru_cache(maxsize=8)
def _scale_row(theme: Theme, marks_db: tuple[int, ...], lamps: int) -> Line:
    marks = [(lamps - _steps(db, marks_db[0], lamps), str(db)) for db in marks_db]
    return [theme.ink(f" {scale(marks, lamps)}{'GR ':>{FIGURE_WIDTH}}", "faint", "window")]


@lru_cache(maxsize=8)
def _time_row(theme: Theme, lamps: int) -> Line:
    marks = [(lamps, "now"), (0, f"{HISTORY_S:g} s ago")]
    return [theme.ink(f" {scale(marks, lamps)}{'':{FIGURE_WIDTH}}", "faint", "window")]


@lru_cache(maxsize=1024)
def _bar_row(theme: Theme, reduction_db: float, range_db: float, lamps: int) -> Line:
    lit = _steps(reduction_db, range_db, lamps)
    return [
        theme.ink(" " + theme.glyphs.unlit * (lamps - lit), "unlit", "window"),
        theme.ink(theme.glyphs.lit * lit, "amber", "window"),
        theme.ink(f"{-reduction_db:>z{FIGURE_WIDTH - 1}.1f} ", "amber", "window", bold=True),
    ]


def _history_row(theme: Theme, depths: list[int], row: int) -> Line:
    """Fonts have no blocks that hang from the top, so these are rising blocks in reverse."""
    line = [theme.gap(1, "window")]
    rising = theme.glyphs.rising
    hanging = f"{rising[::-1]} "
    top, bottom = row * EIGHTHS, (row + 1) * EIGHTHS
    cells = [0 if d < top else EIGHTHS if d > bottom else d - top for d in depths]
    for lit, run in groupby(cells, key=bool):
        if not lit:
            line.append(theme.gap(len(list(run)), "window"))
        elif rising:
            text = "".join([hanging[eighths - 1] for eighths in run])
            line.append(theme.ink(text, "dim amber", "window", reverse=True))
        else:
            text = "".join(["''\"\"####"[eighths - 1] for eighths in run])
            line.append(theme.ink(text, "dim amber", "window"))
    return line


@lru_cache(maxsize=16)
def _history_rows(
    theme: Theme, history_db: tuple[float, ...], range_db: float, rows: int, has_axis: bool
) -> list[Line]:
    """Kept, as the picture scrolls only a few times a second."""
    depths = [_steps(db, range_db, rows * EIGHTHS) for db in history_db]
    notes = {0: "dB "} if has_axis else {0: "dB ", rows - 1: f"{HISTORY_S:g} s "}
    return [
        [
            *_history_row(theme, depths, row),
            theme.ink(notes.get(row, "").rjust(FIGURE_WIDTH), "faint", "window"),
        ]
        for row in range(rows)
    ]


def bar(theme: Theme, meter: ReductionMeter, marks_db: tuple[int, ...], width: int) -> Line:
    return _bar_row(theme, round(10 * meter.now_db) / 10, marks_db[0], width - 1 - FIGURE_WIDTH)


def window(
    theme: Theme, meter: ReductionMeter, marks_db: tuple[int, ...], width: int, height: int
) -> list[Line]:
    """The bar; with a second row, the history; with a third, the scale; then the time axis."""
    lamps = width - 1 - FIGURE_WIDTH
    lines = [_scale_row(theme, marks_db, lamps)] if height > 2 else []
    lines.append(bar(theme, meter, marks_db, width))
    axis = [_time_row(theme, lamps)] if height >= TIME_AXIS_FROM_HEIGHT else []
    if rows := height - len(lines) - len(axis):
        history_db = tuple(meter.history_db(lamps))
        lines += _history_rows(theme, history_db, marks_db[0], rows, bool(axis))
    return lines + axis
