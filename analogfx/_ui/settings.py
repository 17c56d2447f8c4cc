"""An effect's controls, laid out in whatever room its faceplate has."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.segment import Segment

from .._effects import Effect
from .._effects.base import Circuit
from .._effects.controls import Control, Knob, Switch, Value
from .lines import Line, fit, width_of
from .theme import Theme

SLIDER_WIDTHS = (13, 11, 9, 7, 5, 4, 0)
GUTTER = 2
SHORT_LABELS = {"sidechain highpass": "sidechain hp", "time constant": "time const"}


class Setting(NamedTuple):
    label: str
    value: str
    position: float | None
    """None for a word, which has no place on a scale."""
    changed: bool
    picked: bool = False


def _label(name: str, control: Control) -> str:
    label = name.removesuffix(f"_{control.unit.lower()}").replace("_", " ")
    return SHORT_LABELS.get(label, label).replace("second.", "2nd ")


def _value_text(value: Value, control: Control) -> str:
    unit = control.unit
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value
    if unit == "Hz" and value == 0:
        return "off"
    if unit == "Hz" and value >= 1000:
        value, unit = value / 1000, "kHz"
    sign = "+" if isinstance(control, Knob) and control.low < 0 < value else ""
    return f"{sign}{round(value, 2 if abs(value) < 10 else 1):zg} {unit}".rstrip()


def setting_of(effect: Effect, name: str, control: Control, picked: bool = False) -> Setting:
    value = effect._get(name)
    position = None if isinstance(value, str | bool) else control.position(value)
    text = _value_text(value, control)
    return Setting(_label(name, control), text, position, value != control.default, picked)


def lettering(theme: Theme, setting: Setting, text: str, colour: str, plate: str) -> Segment:
    """Reversed if the keys turn this setting, which shows without colour too."""
    if setting.picked:
        return theme.ink(text, "text", plate, bold=True, reverse=True)
    return theme.ink(text, colour, plate)


def settings_of(effect: Effect, picked: str = "") -> list[Setting]:
    """Its own controls, and the others where they do something."""
    shared = Circuit._controls()
    settings = []
    for name, control in effect._controls().items():
        value = effect._get(name)
        follows = name.rpartition(".")[2]
        if follows != name:
            shown = value != effect._get(follows)
        elif name in shared:
            shown = name != "bypass" and value != shared[name].default
        else:
            shown = not isinstance(control, Switch) or len(control.choices) > 1
        if shown:
            settings.append(setting_of(effect, name, control, name == picked))
    return settings


def _columns(settings: Sequence[Setting], rows: int) -> list[Sequence[Setting]]:
    return [settings[start : start + rows] for start in range(0, len(settings), rows)]


def _widths(column: Sequence[Setting], slider: int) -> tuple[int, int]:
    """Of the labels, and of what follows them."""
    lead = slider + 1 if slider else 0
    return (
        max(len(setting.label) for setting in column) + 1,
        max(len(s.value) + (0 if s.position is None else lead) for s in column),
    )


def slider_width(settings: Sequence[Setting], width: int, rows: int) -> int | None:
    """The longest sliders with which a grid fits: 0 for none, and None if it cannot."""
    columns = _columns(settings, rows)
    for slider in SLIDER_WIDTHS:
        if sum(sum(_widths(column, slider)) + GUTTER for column in columns) - GUTTER <= width:
            return slider
    return None


def _slider(theme: Theme, position: float, width: int, accent: str, plate: str) -> Line:
    glyphs, at = theme.glyphs, round(position * (width - 1))
    return [
        theme.ink(glyphs.travelled * at + glyphs.thumb, accent, plate),
        theme.ink(glyphs.track * (width - 1 - at) + " ", "track", plate),
    ]


def listed_rows(
    theme: Theme, settings: Sequence[Setting], width: int, rows: int, plate: str
) -> list[Line]:
    """Run on like words, with those that the preset changed first in case the rest are cut."""
    lines: list[Line] = [[] for _ in range(rows)]
    row = 0
    for setting in sorted(settings, key=lambda setting: not setting.changed):
        words = [
            lettering(theme, setting, f"{setting.label} ", "label", plate),
            lettering(theme, setting, setting.value, "text", plate),
        ]
        last = row == rows - 1
        if lines[row] and width_of(lines[row] + words) + GUTTER + 2 * last > width:
            if last:
                lines[row].append(theme.ink(f" {theme.glyphs.ellipsis}", "faint", plate))
                break
            row += 1
        lines[row] += [theme.gap(GUTTER, plate), *words] if lines[row] else words
    return lines


def settings_rows(
    theme: Theme, settings: Sequence[Setting], width: int, rows: int, accent: str, plate: str
) -> list[Line]:
    slider = slider_width(settings, width, rows)
    if slider is None:
        lines = listed_rows(theme, settings, width, rows, plate)
        return [fit(theme, line, width, plate) for line in lines]
    lines = [[] for _ in range(rows)]
    start = 0
    for column in _columns(settings, rows):
        label_width, value_width = _widths(column, slider)
        for line, setting in zip(lines, column, strict=False):
            line.append(theme.gap(start - width_of(line), plate))
            line.append(lettering(theme, setting, setting.label, "label", plate))
            line.append(theme.gap(label_width - len(setting.label), plate))
            if slider and setting.position is not None:
                line += _slider(theme, setting.position, slider, accent, plate)
            line.append(lettering(theme, setting, setting.value, "text", plate))
        start += label_width + value_width + GUTTER
    return [fit(theme, line, width, plate) for line in lines]
