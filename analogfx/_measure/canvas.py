"""One chart as lines of text."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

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
_GRID_COLOUR, _UNITY_COLOUR = "grey30", "grey54"
_TURN_CELLS = 2
_GUTTER = 5  # for "-120" and the axis

Cells = list[list[Text]]


@dataclass(frozen=True)
class Pens:
    """What the reader's terminal can show."""

    unicode: bool
    colourful: bool
    curves: int

    @property
    def lettered(self) -> bool:
        """Curves are drawn in letters, where no colour tells them apart."""
        return self.curves > 1 and not self.colourful

    @property
    def shaded(self) -> bool:
        """Whether lines can be drawn faintly, behind the curves."""
        return self.unicode and self.colourful

    def key(self, curve: int) -> str:
        return chr(ord("a") + curve) if self.lettered else "●" if self.unicode else "*"


def draw_chart(chart: Chart, heading: str, columns: int, rows: int, pens: Pens) -> list[Text]:
    """`rows` lines of `columns` cells, with the heading and the labels."""
    width, height = columns - _GUTTER, rows - 2
    if chart.bars:  # a whole number of cells for each
        width -= width % len(chart.curves[0][0])
    chart, labels = _on_rows(chart, height)
    x_labels, ticked = _x_labels(chart, width)
    cells = _grid(set(labels), set() if chart.bars else ticked, width, height, pens)
    _rule_unity(cells, chart, pens)
    dots = np.zeros((height, width, len(chart.curves)), int)
    for curve, points in enumerate(chart.curves):
        if chart.bars:
            _ink(dots[..., curve], _bars(chart, curve, width, height))
        else:
            _ink(dots[..., curve], _line(chart, points, width, height))
    for row, column in np.argwhere(dots.any(axis=2)):
        cells[row][column] = _cell(dots[row, column], column + row, pens)

    tick, line = "┤│" if pens.unicode else "+|"
    lines = [Text.assemble(" " * (_GUTTER - 1), (chart.title, "bold"), (f" {heading}", "dim"))]
    for row, marks in enumerate(cells):
        gutter = f"{labels[row]}{tick}" if row in labels else line
        lines.append(Text.assemble((gutter.rjust(_GUTTER), "dim"), *marks))
    lines.append(Text.assemble(" " * _GUTTER, (x_labels, "dim")))
    for each in lines:
        each.truncate(columns, overflow="crop", pad=True)
    return lines


def _grid(rows: set[int], columns: set[int], width: int, height: int, pens: Pens) -> Cells:
    """Without shades, lines would hide the curves, so only their crossings are marked."""
    marks = " │─┼" if pens.shaded else "   +"
    return [
        [Text(marks[2 * (y in rows) + (x in columns)], _GRID_COLOUR) for x in range(width)]
        for y in range(height)
    ]


def _rule_unity(cells: Cells, chart: Chart, pens: Pens) -> None:
    if not chart.unity:
        return
    dots = np.zeros((len(cells), len(cells[0])), int)
    _ink(dots, _line(chart, chart.unity, *dots.shape[::-1]))
    for row, column in np.argwhere(dots):
        level, rising = ("━", chr(_BRAILLE_BLANK + dots[row, column])) if pens.shaded else "-."
        cells[row][column] = Text(rising if chart.unity_slope else level, _UNITY_COLOUR)


def _ink(cells: NDArray[np.int_], dots: Iterator[tuple[int, int]]) -> None:
    for x, y in dots:
        cells[y // 4, x // 2] |= _BRAILLE_BITS[y % 4][x % 2]


def _cell(dots_by_curve: NDArray[np.int_], place: int, pens: Pens) -> Text:
    """A cell has one colour, so its curves take turns. Those that touch keep their dots."""
    present = np.flatnonzero(dots_by_curve)
    curve = int(present[place // _TURN_CELLS % len(present)])
    rows = [row for row, bits in enumerate(_BRAILLE_BITS) if dots_by_curve[curve] & sum(bits)]
    near = sum(map(sum, _BRAILLE_BITS[max(rows[0] - 1, 0) : rows[-1] + 2]))
    braille = chr(_BRAILLE_BLANK + (np.bitwise_or.reduce(dots_by_curve) & near))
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


def _bars(chart: Chart, curve: int, columns: int, rows: int) -> Iterator[tuple[int, int]]:
    """The dots of one curve's bars. Each has a cell to itself, if there is room."""
    x, y = chart.curves[curve]
    count, pitch = len(chart.curves), 2 * columns // len(x)
    thickness = 2 if 2 * count <= pitch else 1
    margin = max(pitch - thickness * count, 0) // 4 * 2
    offset = margin + min(thickness * curve, curve * pitch // count)
    for bar, top in enumerate(_dots(1 - chart.y.share(y), 4 * rows)):
        left = bar * pitch + offset
        yield from product(range(left, left + thickness), range(max(top, 0), 4 * rows))


def _line(
    chart: Chart, points: tuple[Floats, Floats], cells_across: int, cells_down: int
) -> Iterator[tuple[int, int]]:
    """The dots of a curve, from the top left. What lies off the chart is left out."""
    width, height = 2 * cells_across, 4 * cells_down
    across, down = chart.x.share(points[0]), 1 - chart.y.share(points[1])
    travelled = np.r_[0, np.hypot(np.diff(across) * width, np.diff(down) * height).cumsum()]
    strides = np.linspace(0, travelled[-1], 2 + int(2 * travelled[-1]))  # half a dot long
    columns = _dots(np.interp(strides, travelled, across), width)
    rows = _dots(np.interp(strides, travelled, down), height)
    seen = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    yield from set(zip(columns[seen], rows[seen], strict=True))


def _x_labels(chart: Chart, width: int) -> tuple[str, set[int]]:
    """Each is centred on its column, unless an earlier one is in the way. Also those columns."""
    ticks = chart.x.ticks(most=width // 5)
    places = (chart.x.share(np.array(list(ticks))) * width - 0.25).astype(int)
    line, labelled = " " * width, set()
    for place, label in zip(places, ticks.values(), strict=True):
        start = min(max(place - (len(label) - 1) // 2, 0), width - len(label))
        if line[max(start - 1, 0) : start + len(label) + 1].isspace():
            line = line[:start] + label + line[start + len(label) :]
            labelled.add(int(place))
    return line, labelled - {0}
