"""The last half minute of input and output peaks, in the rows that the rack leaves over."""

import math
import re
from functools import lru_cache

from .ballistics import TIMELINE_S, Ballistics, History
from .levels import AMBER_FROM_DB, MARKS_DB, RED_FROM_DB, lamps_lit
from .lines import Line, spread
from .theme import Theme

MIN_WIDTH, MIN_HEIGHT = 40, 4
STACKED_FROM_HEIGHT = 24
MOST_BARS = 96
"""Wider bars scroll less often, which keeps a wide graph cheap."""
AXIS_WIDTH = 6
MARGIN = 2
EIGHTHS = 8
RUNS = re.compile("( *)([^ ]*)")
PLAIN_RISING = "___==##"


def timeline_rows(theme: Theme, meters: Ballistics, width: int, height: int) -> list[Line]:
    """On the meters' scale. Side by side, or if there are rows enough, one above the other."""

    def graph(name: str, peaks: History, columns: int, rows: int) -> list[Line]:
        columns -= AXIS_WIDTH + MARGIN
        bar_width = math.ceil(columns / MOST_BARS)
        peaks_db = peaks.finished(math.ceil(columns / bar_width))
        return _graph(theme, name, peaks_db, columns, rows)

    if height >= STACKED_FROM_HEIGHT:
        upper = graph("IN", meters.input_peaks, width, height // 2)
        return upper + graph("OUT", meters.output_peaks, width, height - len(upper))
    left = graph("IN", meters.input_peaks, width // 2, height)
    right = graph("OUT", meters.output_peaks, width - width // 2, height)
    return [one + other for one, other in zip(left, right, strict=True)]


@lru_cache(maxsize=2)
def _graph(
    theme: Theme, name: str, peaks_db: tuple[float, ...], width: int, height: int
) -> list[Line]:
    """Kept, as the picture scrolls only a few times a second."""
    rows = height - 1
    steps = rows * EIGHTHS

    def row_of(level_db: float) -> int:
        return max(lamps_lit(level_db, steps) - 1, 0) // EIGHTHS

    marks = {row_of(db): str(db) for db in reversed(MARKS_DB)}
    bar_width = math.ceil(width / len(peaks_db))
    # As text, which translates into a row's shapes in one call.
    tops = "".join([chr(lamps_lit(db, steps)) * bar_width for db in peaks_db])[-width:]
    shapes = f" {theme.glyphs.rising}█" if theme.glyphs.rising else f" {PLAIN_RISING}#"
    title = [
        theme.ink(f"{'':{AXIS_WIDTH}}{name}", "text", "rack", bold=True),
        theme.ink(f"  peak, last {TIMELINE_S:g} s", "faint", "rack"),
    ]
    lines = [spread(theme, title, [], AXIS_WIDTH + width + MARGIN, "rack")]
    for row in reversed(range(rows)):
        floor = row * EIGHTHS
        zone = "green" if floor < lamps_lit(AMBER_FROM_DB, steps) else "amber"
        zone = zone if floor < lamps_lit(RED_FROM_DB, steps) else "red"
        shape_by_top = " " * floor + shapes + shapes[-1] * steps
        line = [theme.ink(f"{marks.get(row, '')} ".rjust(AXIS_WIDTH), "faint", "rack")]
        rule = theme.glyphs.dot if row in marks else " "
        for empty, bars in RUNS.findall(tops.translate(shape_by_top)):
            line.append(theme.ink(rule * len(empty), "track", "window"))
            line.append(theme.ink(bars, f"dim {zone}", "window"))
        lines.append([*line, theme.gap(MARGIN, "rack")])
    return lines
