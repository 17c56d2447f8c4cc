"""The rows that speak to the player: news above the rack, and the picked knob below it."""

import textwrap
from functools import lru_cache

from .._effects import Effect, control_of, value_of
from .lines import Line, fit, one_line, spread, width_of
from .route import socket_advice
from .settings import value_text
from .status import Status
from .theme import Theme

MAX_ROWS = 3
MUTED = ("MUTED", "m brings the sound back", "red")
BYPASSED = ("BYPASSED", "Space brings the effects back", "amber")
LEARNING = (
    "Move a MIDI controller for {}, or pick a switch with b or "
    "an action's key. Backspace forgets its controller; Esc cancels."
)


@lru_cache(maxsize=8)
def paragraph(
    theme: Theme, text: str, colour: str, width: int, most_rows: int, *, lit: bool = False
) -> list[Line]:
    """At least one row. What is left over joins the last, and is cut there."""
    rows = textwrap.wrap(one_line(text, theme.encoding), max(width - 4, 1)) or [""]
    rows[most_rows - 1 :] = filter(None, [" ".join(rows[most_rows - 1 :])])
    lines = [[theme.ink(f"  {row}", colour, "rack", bold=lit, reverse=lit)] for row in rows]
    for line in lines if lit else ():
        line.append(theme.ink(" " * (width - width_of(line)), colour, "rack", reverse=True))
    return [fit(theme, line, width, "rack") for line in lines]


@lru_cache(maxsize=2)
def mute_bar(theme: Theme, width: int) -> Line:
    """Lettered from end to end, so that it needs neither colour nor reverse video."""
    words = "  ///  ".join(["MUTE"] * max((width + 3) // 11, 1))
    text = words.center(width)[:width]
    return [theme.ink(text, "red", "rack", bold=True, reverse=True)]


def notice_rows(theme: Theme, status: Status, width: int) -> list[Line]:
    """The gravest first. Silence gets a whole bar, which can be seen from across a stage."""
    rows: list[Line] = []
    if status.waiting:
        rows += paragraph(theme, status.waiting, "red", width, MAX_ROWS, lit=True)
    if status.error:
        rows += paragraph(theme, status.error, "red", width, MAX_ROWS)
    if status.comparing:
        rows += paragraph(theme, status.comparing, "midi", width, MAX_ROWS, lit=True)
    if status.learning:
        rows += paragraph(theme, LEARNING.format(status.learning), "midi", width, MAX_ROWS)
    elif status.message:
        rows += paragraph(theme, status.message, "amber", width, MAX_ROWS)
    if advice := socket_advice(status):
        rows += paragraph(theme, advice, "amber", width, MAX_ROWS)
    if not rows and (status.muted or status.bypassed):
        word, hint, colour = MUTED if status.muted else BYPASSED
        text = f"{word}: {hint}" if status.has_keys else word
        rows += paragraph(theme, text, colour, width, 1, lit=True)
    return rows


def selection_row(theme: Theme, status: Status, width: int) -> Line:
    if status.selection is None:
        return [theme.gap(width, "rack")]
    effect, name = status.effects[status.selection.slot], status.selection.control
    target = f"{effect.id}.{name}"
    controllers = tuple(number for number, each in status.midi.items() if each == target)
    return _selection_row(theme, effect, name, controllers, width)


@lru_cache(maxsize=1)
def _selection_row(
    theme: Theme, effect: Effect, name: str, controllers: tuple[int, ...], width: int
) -> Line:
    """It has the names that a preset uses, and the controls that a faceplate has no room for."""
    control = control_of(effect, name)
    value = value_text(value_of(effect, name), control)
    left = [
        theme.ink(f"  {one_line(effect.id, theme.encoding)}.{name} ", "label", "rack"),
        theme.ink(f" {value} ", "text", "rack", bold=True, reverse=True),
        theme.ink(f"  {control.help}", "faint", "rack"),
    ]
    right = [theme.ink(f"  CC {number}", "midi", "rack") for number in controllers[:2]]
    right.append(theme.gap(2, "rack"))
    return spread(theme, left, right, width, "rack")
