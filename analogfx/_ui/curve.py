"""An equaliser's window: its response, under a scale of frequencies."""

import math
from functools import lru_cache
from itertools import groupby

import numpy as np

from .dials import BRAILLE, BRAILLE_BITS
from .levels import scale
from .lines import Line
from .response import HIGH_HZ, LOW_HZ, Curve
from .theme import Paint, Theme

MIN_WIDTH, MIN_HEIGHT = 18, 3
LABEL_WIDTH = 7
RANGES_DB = (3, 6, 12, 18, 24)
MARKS_HZ = {100: "100", 1000: "1k", 10_000: "10k"}
PLAIN_DOTS = "'-_"
"""For a terminal without braille: the top, middle and bottom of a cell."""

Cells = dict[tuple[int, int], str]
"""By row and column."""


def _heights(curve: Curve, range_db: float, across: int, down: int) -> list[int]:
    """The dot that the curve passes in each column of dots, counted from the top."""
    middle = (down - 1) // 2
    db = np.interp(np.linspace(0, 1, across), np.linspace(0, 1, len(curve)), curve)
    heights: list[int] = np.rint(middle * (1 - db / range_db)).astype(int).tolist()
    return [min(max(height, 0), down - 1) for height in heights]


def _in_braille(curve: Curve, range_db: float, columns: int, rows: int) -> Cells:
    bits: dict[tuple[int, int], int] = {}
    for x, y in enumerate(_heights(curve, range_db, 2 * columns, 4 * rows)):
        cell = (y // 4, x // 2)
        bits[cell] = bits.get(cell, 0) | BRAILLE_BITS[x % 2][y % 4]
    return {cell: chr(BRAILLE + dots) for cell, dots in bits.items()}


def _in_plain(curve: Curve, range_db: float, columns: int, rows: int) -> Cells:
    heights = _heights(curve, range_db, columns, 3 * rows)
    return {(y // 3, x): PLAIN_DOTS[y % 3] for x, y in enumerate(heights)}


def _scale_row(theme: Theme, columns: int) -> Line:
    marks = [
        (int(columns * math.log(hz / LOW_HZ, HIGH_HZ / LOW_HZ)), label)
        for hz, label in MARKS_HZ.items()
    ]
    return [theme.ink(f" {scale(marks, columns)}{'Hz ':>{LABEL_WIDTH}}", "faint", "window")]


@lru_cache(maxsize=16)
def curve_window(theme: Theme, curve: Curve, colour: Paint, width: int, height: int) -> list[Line]:
    """The range is the smallest that holds the curve, so that a gentle setting shows too."""
    columns, rows = width - 1 - LABEL_WIDTH, height - 1
    most_db = max(map(abs, curve))
    range_db = next((db for db in RANGES_DB if db >= most_db), RANGES_DB[-1])
    draw = _in_braille if theme.glyphs.braille else _in_plain
    cells = draw(curve, range_db, columns, rows)
    zero = draw((0.0, 0.0), range_db, columns, rows) if theme.glyphs.braille else {}
    labels = {0: f"+{range_db} dB", rows - 1: f"-{range_db} dB"}
    lines = [_scale_row(theme, columns)]
    for row in range(rows):
        line = [theme.gap(1, "window")]
        for lit, run in groupby(((row, x) for x in range(columns)), key=cells.__contains__):
            text = "".join([cells.get(cell) or zero.get(cell, " ") for cell in run])
            line.append(theme.ink(text, colour if lit else "track", "window"))
        label = f"{labels.get(row, '')} ".rjust(LABEL_WIDTH)
        lines.append([*line, theme.ink(label, "faint", "window")])
    return lines
