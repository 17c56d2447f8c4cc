"""What each key does. One that is not in the table of actions needs a line in _ui/help.py."""

import os
from collections.abc import Collection
from typing import Self

from ..._actions import ACTIONS
from ..._effects import Effect, control_of, value_of
from ..._effects.targets import check_playable
from ..._errors import PresetError
from ..._ui import can_draw, help_pages
from ..cursor import Cursor, turned
from ..desk import Desk
from .keyboard import Keyboard

MOVES = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
TURNS = {"+": (1, False), "=": (1, False), "-": (-1, False), "_": (-1, False)}
TURNS |= {".": (1, True), ",": (-1, True)}
PRESET_KEYS = tuple("123456789")
STEPS = {"[": -1, "]": 1}
SHIFTS = {"<": -1, ">": 1}
ACTION_KEYS = {key: name for name, action in ACTIONS.items() for key in action.keys}


class Keys:
    """Does nothing unless the display is up and standard input is a terminal."""

    def __init__(self, plain: bool = False, only: Collection[str] | None = None) -> None:
        """`only` names some actions, and leaves every other key dead."""
        self._only = only
        self._keyboard = Keyboard() if not plain and can_draw() and os.isatty(0) else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._keyboard = None

    def poll(self, desk: Desk) -> None:
        if self._keyboard:
            desk.cursor = desk.cursor or Cursor()
            for key in self._keyboard.read():
                if self._only is None or ACTION_KEYS.get(key.lower()) in self._only:
                    press(desk, key)


def press(desk: Desk, key: str) -> None:
    """A key acts while the help is up too, and closes it: mute must never need two presses."""
    dialog = desk.bench.dialog
    if not (dialog and dialog.is_typing):
        key = key.lower()  # for Caps Lock
    if dialog and (dialog.is_typing or ACTION_KEYS.get(key) != "mute"):
        desk.bench.answer(key)
        return
    desk.help_page = desk.help_page + 1 if desk.helping else 0
    desk.helping = key == "?" and desk.help_page < help_pages()
    cursor = desk.cursor = desk.cursor or Cursor()
    at = cursor.within(desk.effects)
    try:
        if desk.learning and _press_while_learning(desk, key, at and desk.effects[at.slot]):
            return
        if key in ACTION_KEYS:
            ACTIONS[ACTION_KEYS[key]].press(desk)
        elif key == "escape":
            desk.say("")
        elif key in PRESET_KEYS:
            desk.choose(PRESET_KEYS.index(key))
        elif key in MOVES:
            down, right = MOVES[key]
            cursor.move(desk.effects, down=down, right=right)
        elif key == "a":
            desk.bench.offer_effects(desk.effects[at.slot] if at else None)
        elif key == "o":
            desk.bench.offer_set_list()
        elif key == "w":
            desk.bench.ask_for_name()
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
        check_playable(control, name, "MIDI")
        desk.learning = target
    elif key == "x":
        desk.bench.remove(effect)
    elif key in SHIFTS:
        desk.bench.move(effect, SHIFTS[key])
    elif key in STEPS:
        desk.bench.loads.step(desk.draft, effect, STEPS[key])
    elif key == "f":
        desk.bench.offer_files(effect)


def _press_while_learning(desk: Desk, key: str, effect: Effect | None) -> bool:
    """Whether that used the key up. Any other, or an action's key again, ends the learning."""
    if key in ACTION_KEYS and desk.learning != ACTION_KEYS[key]:
        desk.learning = ACTION_KEYS[key]
    elif key == "b" and effect:
        desk.learning = f"{effect.id}.bypass"
    elif key == "backspace":
        desk.learn(None)
    else:
        desk.learning = None
        return key == "l"
    return True
