"""One chart as lines of text."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from rich.text import Text

from .bench import Floats
from .charts import STEPS_DB, Axis, Chart

COLOURS = (
    *("deep_sky_blue2", "dark_orange", "green3", "orchid"),
    *("gold3", "red1", "medium_purple", "grey62"),
)

_BRAILLE_BLANK = 0x2800
_BRAILLE_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_GUTTER = 5  # for "-120" and the axis


@dataclass(frozen=True)
class Pens:
    """What the reader's terminal can show."""

    unicode: bool
    lettered: bool
    """Curves are drawn in letters, where no colour tells them apart."""

    def key(self, curve: int) -> str:
        return chr(ord("a") + curve) if self.lettered else "●" if self.unicode else "*"


def draw_chart(chart: Chart, heading: str, columns: int, rows: int, pens: Pens) -> list[Text]:
    """`rows` lines of `columns` cells, with the heading and the labels."""
    width, height = columns - _GUTTER, rows - 2
    if chart.bars:  # a whole number of cells for each
        width -= width % len(chart.curves[0][0])
    chart, labels = _on_rows(chart, height)
    dots = np.zeros((height, width, len(chart.curves)), int)
    for curve in range(len(chart.curves)):
        for x, y in _points(chart, curve, 2 * width, 4 * height):
            dots[y // 4, x // 2, curve] |= _BRAILLE_BITS[y % 4][x % 2]
    cells = [[_cell(cell, column, pens) for column, cell in enumerate(row)] for row in dots]

    tick, line = "┤│" if pens.unicode else "+|"
    lines = [Text.assemble(" " * (_GUTTER - 1), (chart.title, "bold"), (f" {heading}", "dim"))]
    for row, marks in enumerate(cells):
        gutter = f"{labels[row]}{tick}" if row in labels else line
        lines.append(Text.assemble((gutter.rjust(_GUTTER), "dim"), *marks))
    lines.append(Text.assemble(" " * _GUTTER, (_x_labels(chart, width), "dim")))
    for each in lines:
        each.truncate(columns, overflow="crop", pad=True)
    return lines


def _cell(dots_by_curve: NDArray[np.int_], column: int, pens: Pens) -> Text:
    """A cell has one colour, so curves that run together take turns."""
    present = np.flatnonzero(dots_by_curve)
    if not present.size:
        return Text(" ")
    curve = int(present[column % len(present)])
    braille = chr(_BRAILLE_BLANK + dots_by_curve[curve])
    return Text(braille if pens.unicode and not pens.lettered else pens.key(curve), COLOURS[curve])


def _on_rows(chart: Chart, height: int) -> tuple[Chart, dict[int, int]]:
    """Widens the scale until round numbers fall on evenly spaced rows; returns them by row."""
    overhang = 3 / 8  # from the middle of a row to its outer dots
    pitches = (1, 2) if height < 9 else (2, 3)
    scales = sorted((step / pitch, pitch) for step in STEPS_DB for pitch in pitches)
    for row_db, pitch in scales:  # noqa: B007 (the last tried is used)
        top = math.ceil(chart.y.high / row_db - overhang)
        bottom = math.floor(chart.y.low / row_db + overhang)
        if top - bottom < height:
            break
    spare = height - 1 - (top - bottom)
    top += spare if chart.bars else spare // 2
    y = Axis("", (top - height + 1 - overhang) * row_db, (top + overhang) * row_db)
    labels = {row: round((top - row) * row_db) for row in range(top % pitch, height, pitch)}
    curves = chart.curves
    if chart.bars:  # the wider scale must not bring the noise floor into view
        curves = [(x, np.where(tops > chart.y.low, tops, y.low - row_db)) for x, tops in curves]
    return replace(chart, y=y, curves=curves), labels


def _dots(shares: Floats, count: int) -> NDArray[np.int_]:
    return np.rint(np.round(shares, 3) * (count - 1)).astype(int)


def _points(chart: Chart, curve: int, width: int, height: int) -> Iterator[tuple[int, int]]:
    """The dots of a curve, from the top left. What lies off the chart is left out."""
    x, y = chart.curves[curve]
    across, down = chart.x.share(x), 1 - chart.y.share(y)
    if chart.bars:
        offset = ((curve + 0.5) / len(chart.curves) - 0.5) * 0.8 / len(x)
        lefts = ((across + offset) * width - 0.5).astype(int)
        for left, top in zip(lefts, _dots(down, height), strict=True):
            pair = (left, left ^ 1) if len(chart.curves) == 1 else (left,)
            yield from ((column, row) for column in pair for row in range(max(top, 0), height))
        return
    travelled = np.r_[0, np.hypot(np.diff(across) * width, np.diff(down) * height).cumsum()]
    strides = np.linspace(0, travelled[-1], 2 + int(2 * travelled[-1]))  # half a dot long
    columns = _dots(np.interp(strides, travelled, across), width)
    rows = _dots(np.interp(strides, travelled, down), height)
    seen = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    yield from set(zip(columns[seen], rows[seen], strict=True))


def _x_labels(chart: Chart, width: int) -> str:
    """Each is centred on its place, unless an earlier one is in the way."""
    ticks = chart.x.ticks(most=width // 5)
    places = (chart.x.share(np.array(list(ticks))) * width - 0.25).astype(int)
    line = " " * width
    for place, label in zip(places, ticks.values(), strict=True):
        start = min(max(place - (len(label) - 1) // 2, 0), width - len(label))
        if line[max(start - 1, 0) : start + len(label) + 1].isspace():
            line = line[:start] + label + line[start + len(label) :]
    return line
