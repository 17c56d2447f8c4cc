"""An effect's controls, laid out in whatever room its faceplate has."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.segment import Segment

from .._effects import Effect, controls_of, faceplate_of, value_of
from .._effects.base import Oversampled
from .._effects.controls import Control, Knob, PartValue, Value
from .lines import Line, fit, width_of
from .theme import Paint, Theme

SLIDER_WIDTHS = (21, 13, 11, 9, 7, 5, 4, 0)
GUTTER = 2
PREFIXES = dict(enumerate(("p", "n", "u", "m", "", "k", "meg", "G", "T"), -4))
TINY = 0.05
"""On a knob of a smaller scale than this, two decimal places would show too little."""


class Setting(NamedTuple):
    label: str
    dial_label: str
    value: str
    position: float | None
    """None for a word, which has no place on a scale."""
    changed: bool
    picked: bool = False


class Size(NamedTuple):
    """All that the layout depends on. It seldom changes as a knob turns, so layouts are kept."""

    label: int
    value: int
    slides: bool


def value_text(value: Value, control: Control) -> str:
    unit = control.unit
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value
    if isinstance(control, PartValue) and value and not 0.01 <= abs(value) < 1000:
        power = min(max(math.floor(math.log10(abs(float(f"{value:.3g}"))) / 3), -4), 4)
        return f"{value / 1000**power:.3g}{PREFIXES[power]}{'' if unit == 'ohms' else unit}"
    if unit == "Hz" and value == 0:
        return "off"
    if unit == "Hz" and value >= 1000:
        value, unit = value / 1000, "kHz"
    if isinstance(control, Knob) and control.scale < TINY and abs(value) < 1:
        return f"{value:z.3g} {unit}".rstrip()
    sign = "+" if isinstance(control, Knob) and control.low < 0 < value else ""
    return f"{sign}{round(value, 2 if abs(value) < 10 else 1):zg} {unit}".rstrip()


@lru_cache(maxsize=256)
def _setting(label: str, dial_label: str, value: Value, control: Control, picked: bool) -> Setting:
    position = None if isinstance(value, str | bool) else control.position(value)
    text = value_text(value, control)
    return Setting(label, dial_label, text, position, value != control.default, picked)


def lettering(theme: Theme, setting: Setting, text: str, colour: Paint, plate: Paint) -> Segment:
    """Reversed if the keys turn this setting, which shows without colour too."""
    if setting.picked:
        return theme.ink(text, "text", plate, bold=True, reverse=True)
    return theme.ink(text, colour, plate)


def settings_of(effect: Effect, picked: str = "") -> list[Setting]:
    """Its own controls, and the others where they do something."""
    faceplate, shared = faceplate_of(effect), controls_of(Oversampled)
    settings = []
    for name, control in controls_of(effect).items():
        value = value_of(effect, name)
        follows = name.rpartition(".")[2]
        if follows != name:
            shown = value != value_of(effect, follows)
        elif name in shared:
            shown = name in faceplate.pinned or (name != "bypass" and value != shared[name].default)
        else:
            shown = True
        if shown and name not in faceplate.hidden:
            label = faceplate.labels.get(name) or _label(name, control)
            dial_label = faceplate.dial_labels.get(name, label)
            settings.append(_setting(label, dial_label, value, control, name == picked))
    return settings


def _label(name: str, control: Control) -> str:
    return name.removesuffix(f"_{control.unit.lower()}").replace("_", " ")


def _sizes(settings: Sequence[Setting]) -> tuple[Size, ...]:
    return tuple([Size(len(s.label), len(s.value), s.position is not None) for s in settings])


@lru_cache(maxsize=256)
def _widths(column: tuple[Size, ...], slider: int) -> tuple[int, int]:
    """Of the labels, and of what follows them."""
    lead = slider + 1 if slider else 0
    return (
        max(size.label for size in column) + 1,
        max(size.value + lead * size.slides for size in column),
    )


@lru_cache(maxsize=256)
def _slider_width(sizes: tuple[Size, ...], width: int, rows: int) -> int | None:
    """The longest sliders with which a grid fits: 0 for none, and None if it cannot."""
    columns = [sizes[start : start + rows] for start in range(0, len(sizes), rows)]
    for slider in SLIDER_WIDTHS:
        if sum(sum(_widths(column, slider)) + GUTTER for column in columns) - GUTTER <= width:
            return slider
    return None


def fewest_rows(settings: Sequence[Setting], width: int, *, sliders: bool) -> int | None:
    """In which a grid fits that width."""
    sizes = _sizes(settings)
    for rows in range(1, len(sizes) + 1):
        slider = _slider_width(sizes, width, rows)
        if slider or (slider == 0 and not sliders):
            return rows
    return None


def _slider(theme: Theme, position: float, width: int, accent: Paint, plate: Paint) -> Line:
    glyphs, at = theme.glyphs, round(position * (width - 1))
    return [
        theme.ink(glyphs.travelled * at + glyphs.thumb, accent, plate),
        theme.ink(glyphs.track * (width - 1 - at) + " ", "track", plate),
    ]


def listed_rows(
    theme: Theme, settings: Sequence[Setting], width: int, rows: int, plate: Paint
) -> list[Line]:
    """Run on like words, with those that the preset changed first in case the rest are cut.

    They scroll as far as the picked one.
    """
    ordered = sorted(settings, key=lambda setting: not setting.changed)
    picked = next((n for n, setting in enumerate(ordered) if setting.picked), 0)
    for first in range(picked + 1):
        lines, count = _run_on(theme, ordered[first:], width, rows, plate)
        if first + count > picked:
            break
    return lines


def _run_on(
    theme: Theme, settings: Sequence[Setting], width: int, rows: int, plate: Paint
) -> tuple[list[Line], int]:
    """The rows, and how many settings they hold."""
    lines: list[Line] = [[] for _ in range(rows)]
    row = 0
    for count, setting in enumerate(settings):
        words = [
            lettering(theme, setting, f"{setting.label} ", "label", plate),
            lettering(theme, setting, setting.value, "text", plate),
        ]
        last = row == rows - 1
        if lines[row] and width_of(lines[row] + words) + GUTTER + 2 * last > width:
            if last:
                lines[row].append(theme.ink(f" {theme.glyphs.ellipsis}", "faint", plate))
                return lines, count
            row += 1
        lines[row] += [theme.gap(GUTTER, plate), *words] if lines[row] else words
    return lines, len(settings)


def settings_rows(
    theme: Theme, settings: Sequence[Setting], width: int, rows: int, accent: Paint, plate: Paint
) -> list[Line]:
    sizes = _sizes(settings)
    slider = _slider_width(sizes, width, rows)
    if slider is None:
        lines = listed_rows(theme, settings, width, rows, plate)
        return [fit(theme, line, width, plate) for line in lines]
    lines = [[] for _ in range(rows)]
    start = 0
    for first in range(0, len(settings), rows):
        label_width, value_width = _widths(sizes[first : first + rows], slider)
        for line, setting in zip(lines, settings[first:], strict=False):
            line.append(theme.gap(start - width_of(line), plate))
            line.append(lettering(theme, setting, setting.label, "label", plate))
            line.append(theme.gap(label_width - len(setting.label), plate))
            if slider and setting.position is not None:
                line += _slider(theme, setting.position, slider, accent, plate)
            line.append(lettering(theme, setting, setting.value, "text", plate))
        start += label_width + value_width + GUTTER
    return [fit(theme, line, width, plate) for line in lines]
