"""An effect's controls, laid out in whatever room its faceplate has."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.segment import Segment

from .._effects import Captured, Effect, Pultec
from .._effects.base import Circuit
from .._effects.controls import Control, Knob, Value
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


class Size(NamedTuple):
    """All that the layout depends on. It seldom changes as a knob turns, so layouts are kept."""

    label: int
    value: int
    slides: bool


_tables: dict[type[Effect], dict[str, Control]] = {}


def controls_of(kind: type[Effect]) -> dict[str, Control]:
    """Kept, since making the table anew in each frame is slow."""
    if kind not in _tables:
        _tables[kind] = kind._controls()
    return _tables[kind]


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


@lru_cache(maxsize=256)
def setting_of(name: str, value: Value, control: Control, picked: bool = False) -> Setting:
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
    shared = controls_of(Circuit)
    settings = []
    for name, control in controls_of(type(effect)).items():
        value = effect._get(name)
        follows = name.rpartition(".")[2]
        if follows != name:
            shown = value != effect._get(follows)
        elif name in shared:
            has_no_others = isinstance(effect, Captured)
            shown = name != "bypass" and (has_no_others or value != shared[name].default)
        elif isinstance(effect, Pultec) and name in ("amplifier", "drive_db"):
            shown = effect.amplifier == "tube"
        else:
            shown = True
        if shown:
            settings.append(setting_of(name, value, control, name == picked))
    return settings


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
