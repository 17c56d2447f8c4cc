"""MIDI controllers and program changes."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Self

from ..._actions import ACTIONS
from ..._effects import control_of, value_of
from ..._effects.controls import Toggle, Value
from ..._effects.targets import find_target
from ..._errors import UsageError
from ..._presets.midi import Binding
from ..desk import Desk
from .controller import Controller
from .learner import Learner
from .travel import Travel

CONTROL_CHANGE = 0xB0
PROGRAM_CHANGE = 0xC0


class Midi:
    """An input source. `read` gives the whole messages that have come since its last call."""

    def __init__(
        self, read: Callable[[], Iterable[bytes]], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._read = read
        self._clock = clock
        self._controllers: defaultdict[int, Controller] = defaultdict(Controller)
        self._learner = Learner(self._controllers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def poll(self, desk: Desk) -> None:
        messages = [message for message in self._read() if _is_ours(message, desk.midi_channel)]
        now_s = self._clock()
        self._learner.settle(desk, now_s)
        for place, message in enumerate(messages):
            try:
                if _kind(message) == CONTROL_CHANGE:
                    self._move(desk, message, now_s)
                elif not _is_overtaken(messages, place, desk):
                    _choose(desk, message[1])
            except UsageError as error:
                desk.say(f"MIDI: {error}")

    def _move(self, desk: Desk, message: bytes, now_s: float) -> None:
        _, number, value = message
        controller = self._controllers[number]
        controller.move(value, now_s)
        if self._learner.hear(desk, _channel(message), number):
            return
        if binding := desk.binding(number):
            _apply(desk, binding, controller)


def _kind(message: bytes) -> int:
    return message[0] & 0xF0


def _channel(message: bytes) -> int:
    return (message[0] & 0x0F) + 1


def _is_ours(message: bytes, channel: int | None) -> bool:
    if len(message) < 2 or max(message[1:]) > 0x7F or channel not in (None, _channel(message)):
        return False
    return (_kind(message), len(message)) in ((CONTROL_CHANGE, 3), (PROGRAM_CHANGE, 2))


def _is_overtaken(messages: list[bytes], place: int, desk: Desk) -> bool:
    """Of a run of program changes, only the last could be heard."""
    following = messages[place + 1 : place + 2]
    return any(_kind(m) == PROGRAM_CHANGE and m[1] < len(desk.presets) for m in following)


def _choose(desk: Desk, program: int) -> None:
    if program >= len(desk.presets):
        raise UsageError(f"program {program} has no preset. The last is {len(desk.presets) - 1}.")
    desk.choose(program)


def _apply(desk: Desk, binding: Binding, controller: Controller) -> None:
    target = binding.target
    if action := ACTIONS.get(target):
        if action.is_on:
            action.turn(desk, controller.as_toggle(action.is_on(desk)))
        elif controller.is_press():
            action.press(desk)
    else:
        slot, name = find_target(desk.effects, target)
        control, current = control_of(desk.effects[slot], name), value_of(desk.effects[slot], name)
        if isinstance(control, Toggle):
            value: Value = controller.as_toggle(bool(current))
        else:
            value = Travel(control, binding).follow(controller, current)
        if value != current:
            desk.set(target, value)
