"""What each key does. The help screen, in _ui/help.py, lists them."""

import os
from collections.abc import Callable
from typing import Self

from ..._effects import Effect, control_of, value_of
from ..._errors import PresetError
from ..._ui import can_draw
from ..cursor import Cursor, turned
from ..desk import Desk
from .keyboard import Keyboard

MOVES = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
TURNS = {"+": (1, False), "=": (1, False), "-": (-1, False), "_": (-1, False)}
TURNS |= {".": (1, True), ",": (-1, True)}
PRESET_KEYS = tuple("123456789")
LEARNED_BY_KEY = {"space": "bypass", "m": "mute"}


def _record(desk: Desk) -> None:
    if desk.recorder:
        desk.recorder.toggle()
    else:
        desk.say("To record, use analogfx run.")


ACTIONS: dict[str, Callable[[Desk], None]] = {
    "space": lambda desk: desk.set_bypass(not desk.bypassed),
    "m": lambda desk: desk.set_mute(not desk.muted),
    "n": lambda desk: desk.step(1),
    "p": lambda desk: desk.step(-1),
    "page down": lambda desk: desk.step(1),
    "page up": lambda desk: desk.step(-1),
    "r": _record,
    "s": Desk.save,
    "u": Desk.revert,
    "escape": lambda desk: desk.say(""),
    "q": lambda desk: desk.say("Ctrl-C stops."),  # one stray letter must not end a show
}


class Keys:
    """Does nothing unless the display is up and standard input is a terminal."""

    def __init__(self, plain: bool = False) -> None:
        self._keyboard = Keyboard() if not plain and can_draw() and os.isatty(0) else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._keyboard = None

    def poll(self, desk: Desk) -> None:
        if self._keyboard:
            desk.cursor = desk.cursor or Cursor()
            for key in self._keyboard.read():
                press(desk, key)


def press(desk: Desk, key: str) -> None:
    """A key acts while the help is up too, and closes it: mute must never need two presses."""
    desk.helping = key == "?" and not desk.helping
    cursor = desk.cursor = desk.cursor or Cursor()
    at = cursor.within(desk.effects)
    try:
        if desk.learning and _press_while_learning(desk, key, at and desk.effects[at.slot]):
            return
        if key in ACTIONS:
            ACTIONS[key](desk)
        elif key in PRESET_KEYS:
            desk.choose(PRESET_KEYS.index(key))
        elif key in MOVES:
            down, right = MOVES[key]
            cursor.move(desk.effects, down=down, right=right)
        elif at:
            _press_on_control(desk, key, desk.effects[at.slot], at.control)
    except PresetError as error:
        desk.say(str(error))


def _press_on_control(desk: Desk, key: str, effect: Effect, name: str) -> None:
    target, control = f"{effect.id}.{name}", control_of(effect, name)
    if key in TURNS:
        direction, fine = TURNS[key]
        desk.set(target, turned(control, value_of(effect, name), direction, fine=fine))
    elif key == "d":
        desk.set(target, control.default)
    elif key == "b":
        desk.set(f"{effect.id}.bypass", not effect.bypass)
    elif key == "l":
        if name == "oversample":
            raise PresetError("oversample changes the latency, so MIDI cannot move it.")
        desk.learning = target


def _press_while_learning(desk: Desk, key: str, effect: Effect | None) -> bool:
    """Whether that used the key up. Any key with no meaning here ends the learning."""
    if key in LEARNED_BY_KEY:
        desk.learning = LEARNED_BY_KEY[key]
    elif key == "b" and effect:
        desk.learning = f"{effect.id}.bypass"
    elif key == "backspace":
        desk.learn(None)
    else:
        desk.learning = None
        return key == "l"
    return True
