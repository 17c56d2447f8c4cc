"""The last half minute of input and output peaks, in the rows that the rack leaves over."""

from functools import lru_cache
from itertools import groupby

from .ballistics import TIMELINE_S, Ballistics, History
from .levels import AMBER_FROM_DB, MARKS_DB, RED_FROM_DB, lamps_lit
from .lines import Line, spread
from .theme import Theme

MIN_WIDTH, MIN_HEIGHT = 40, 4
STACKED_FROM_HEIGHT = 24
AXIS_WIDTH = 6
MARGIN = 2
EIGHTHS = 8
PLAIN_RISING = "___==##"


def timeline_rows(theme: Theme, meters: Ballistics, width: int, height: int) -> list[Line]:
    """On the meters' scale. Side by side, or if there are rows enough, one above the other."""

    def graph(name: str, peaks: History, columns: int, rows: int) -> list[Line]:
        return _graph(theme, name, peaks.finished(columns - AXIS_WIDTH - MARGIN), rows)

    if height >= STACKED_FROM_HEIGHT:
        upper = graph("IN", meters.input_peaks, width, height // 2)
        return upper + graph("OUT", meters.output_peaks, width, height - len(upper))
    left = graph("IN", meters.input_peaks, width // 2, height)
    right = graph("OUT", meters.output_peaks, width - width // 2, height)
    return [one + other for one, other in zip(left, right, strict=True)]


@lru_cache(maxsize=2)
def _graph(theme: Theme, name: str, peaks_db: tuple[float, ...], height: int) -> list[Line]:
    """Kept, as the picture scrolls only a few times a second."""
    rows = height - 1
    steps = rows * EIGHTHS

    def row_of(level_db: float) -> int:
        return max(lamps_lit(level_db, steps) - 1, 0) // EIGHTHS

    marks = {row_of(db): str(db) for db in reversed(MARKS_DB)}
    tops = [lamps_lit(db, steps) for db in peaks_db]
    shapes = f" {theme.glyphs.rising}█" if theme.glyphs.rising else f" {PLAIN_RISING}#"
    title = [
        theme.ink(f"{'':{AXIS_WIDTH}}{name}", "text", "rack", bold=True),
        theme.ink(f"  peak, last {TIMELINE_S:g} s", "faint", "rack"),
    ]
    lines = [spread(theme, title, [], AXIS_WIDTH + len(tops) + MARGIN, "rack")]
    for row in reversed(range(rows)):
        floor = row * EIGHTHS
        zone = "green" if floor < lamps_lit(AMBER_FROM_DB, steps) else "amber"
        zone = zone if floor < lamps_lit(RED_FROM_DB, steps) else "red"
        cells = [shapes[min(max(top - floor, 0), EIGHTHS)] for top in tops]
        line = [theme.ink(f"{marks.get(row, '')} ".rjust(AXIS_WIDTH), "faint", "rack")]
        rule = theme.glyphs.dot if row in marks else " "
        for empty, run in groupby(cells, key=str.isspace):
            text = "".join(run)
            if empty:
                line.append(theme.ink(rule * len(text), "track", "window"))
            else:
                line.append(theme.ink(text, f"dim {zone}", "window"))
        lines.append([*line, theme.gap(MARGIN, "rack")])
    return lines
