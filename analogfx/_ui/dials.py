"""Rotary knobs in braille dots, for faceplates with room for them."""

import math
from collections.abc import Sequence

from .lines import Line, fit
from .settings import GUTTER, Setting, lettering, listed_rows
from .theme import Paint, Theme

COLUMNS, ROWS = 6, 3
HEIGHT = ROWS + 2
"""With the value and the label."""
RADIUS_DOTS = 5.5
POINTER_DOTS = (0.1, 1, 2, 3, 4, 5)
SWEEP_DEGREES = 280
ARC_STEPS = 26
WIDEST_PITCH = 16
BRAILLE = 0x2800
BRAILLE_BITS = ((1, 2, 4, 64), (8, 16, 32, 128))
"""By a dot's column and row in its cell."""


def _plot(cells: dict[tuple[int, int], int], position: float, radius_dots: float) -> None:
    angle = math.radians((position - 0.5) * SWEEP_DEGREES)
    column, across = divmod(int(COLUMNS + radius_dots * math.sin(angle)), 2)
    row, down = divmod(int(2 * ROWS + 1 - radius_dots * math.cos(angle)), 4)
    cells[row, column] = cells.get((row, column), 0) | BRAILLE_BITS[across][down]


def _dial(theme: Theme, position: float, accent: Paint, plate: Paint) -> list[Line]:
    """An arc that is lit as far as the pointer. A cell can have only one colour."""
    arc: dict[tuple[int, int], int] = {}
    lit: dict[tuple[int, int], int] = {}
    for along in (step / ARC_STEPS for step in range(ARC_STEPS + 1)):
        _plot(arc, along, RADIUS_DOTS)
        if along <= position:
            _plot(lit, along, RADIUS_DOTS)
    for radius_dots in POINTER_DOTS:
        _plot(arc, position, radius_dots)
        _plot(lit, position, radius_dots)

    def cell(at: tuple[int, int]) -> str:
        return chr(BRAILLE + arc[at]) if at in arc else " "

    return [
        [
            theme.ink(cell((row, column)), accent if (row, column) in lit else "track", plate)
            for column in range(COLUMNS)
        ]
        for row in range(ROWS)
    ]


def _width(setting: Setting) -> int:
    return max(COLUMNS, len(setting.dial_label), len(setting.value))


def _split(settings: Sequence[Setting], width: int) -> tuple[list[Setting], list[Setting]]:
    """Those that get a dial, and those that are listed underneath."""
    dials: list[Setting] = []
    rest: list[Setting] = []
    for setting in settings:
        needed = sum(_width(dial) + GUTTER for dial in dials) + _width(setting)
        (dials if setting.position is not None and needed <= width else rest).append(setting)
    return dials, rest


def dial_height(settings: Sequence[Setting], width: int) -> int | None:
    """The rows that dials take, or None if what is left over would not fit on one more."""
    dials, rest = _split(settings, width)
    if not dials or sum(len(s.label) + 1 + len(s.value) + GUTTER for s in rest) > width:
        return None
    return HEIGHT + bool(rest)


def dial_rows(
    theme: Theme, settings: Sequence[Setting], width: int, accent: Paint, plate: Paint
) -> list[Line]:
    dials, rest = _split(settings, width)
    used = sum(map(_width, dials))
    air = min((width - used + GUTTER) // len(dials), WIDEST_PITCH - used // len(dials))
    air = max(air, GUTTER)
    lines: list[Line] = [[] for _ in range(HEIGHT)]
    for setting in dials:
        span = _width(setting)
        before = (span - COLUMNS) // 2
        face = [
            [theme.gap(before, plate), *row, theme.gap(span - COLUMNS - before, plate)]
            for row in _dial(theme, setting.position or 0.0, accent, plate)
        ]
        value = f"{setting.value:^{span}}"
        face.append([theme.ink(value, "text", plate, bold=True, reverse=setting.picked)])
        face.append([lettering(theme, setting, f"{setting.dial_label:^{span}}", "label", plate)])
        for line, part in zip(lines, face, strict=True):
            line += [theme.gap(air, plate), *part] if line else part
    if rest:
        lines += listed_rows(theme, rest, width, 1, plate)
    return [fit(theme, line, width, plate) for line in lines]
