"""A preset as it is being played: its file, and whatever has been changed on top of that."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from .._actions import ACTIONS
from .._effects import Effect, control_of, controls_of, value_of, with_value
from .._effects.controls import Value
from .._effects.targets import find_target
from .._errors import PresetError
from .._presets import Preset, parse_value
from .._text import name_key


class _Tweak(NamedTuple):
    """By name, not by place, so that it follows its effect when the file is rearranged."""

    id: str
    kind: type[Effect]
    control: str

    def slot_in(self, effects: Sequence[Effect]) -> int | None:
        """None also if its effect has lost the control, as an edit of a netlist can make it."""
        found = (n for n, e in enumerate(effects) if (name_key(e.id), type(e)) == self[:2])
        return next((n for n in found if self.control in controls_of(effects[n])), None)

    def value_in(self, effects: Sequence[Effect]) -> Value | None:
        slot = self.slot_in(effects)
        return None if slot is None else value_of(effects[slot], self.control)


class Draft:
    """For each control the last touch wins, whether it came from the file or from the player."""

    def __init__(self, stored: Preset) -> None:
        self.stored = stored
        self.effects = stored.effects
        self.midi = dict(stored.midi)
        self.fault = ""
        """Why the file cannot be read just now."""
        self._tweaks: dict[_Tweak, Value] = {}
        self._learned: dict[int, str | None] = {}  # None takes a controller's target away

    @property
    def unsaved(self) -> bool:
        return self.effects != self.stored.effects or self.midi != self.stored.midi

    def changes(self) -> list[str]:
        """What is unsaved, in words that could be typed in again."""
        controls = [
            f"{tweak.id}.{tweak.control}={value}"
            for tweak, value in self._tweaks.items()
            if tweak.value_in(self.stored.effects) not in (None, value)
        ]
        learned = self.midi.items() - self.stored.midi.items()
        return controls + [f"controller {number}: {target}" for number, target in sorted(learned)]

    def set(self, target: str, value: object) -> None:
        slot, control = find_target(self.effects, target)
        effect = with_value(self.effects[slot], control, value)
        self._tweaks[_Tweak(name_key(effect.id), type(effect), control)] = value_of(effect, control)
        self.effects = (*self.effects[:slot], effect, *self.effects[slot + 1 :])

    def bind(self, controller: int | None, target: str) -> None:
        """Make this the target's only controller, or with None leave it without one."""
        self._learned |= {number: None for number, old in self.midi.items() if old == target}
        if controller is not None:
            self._learned[controller] = target
        self._combine()

    def rebase(self, stored: Preset) -> None:
        """Follow an edit of the file, and keep the changes to whatever it left alone."""
        before, self.stored, self.fault = self.stored, stored, ""
        for tweak in list(self._tweaks):
            old, new = tweak.value_in(before.effects), tweak.value_in(stored.effects)
            if old != new and None not in (old, new):
                del self._tweaks[tweak]
        for number in list(self._learned):
            if before.midi.get(number) != stored.midi.get(number):
                del self._learned[number]
        self._combine()

    def reset(self, stored: Preset) -> None:
        """Be just what a file says."""
        self.stored = stored
        self._tweaks.clear()
        self._learned.clear()
        self._combine()

    def _combine(self) -> None:
        effects = list(self.stored.effects)
        for tweak, value in self._tweaks.items():
            if (slot := tweak.slot_in(effects)) is not None:
                with suppress(PresetError):  # its file has narrowed the knob's range since
                    effects[slot] = with_value(effects[slot], tweak.control, value)
        self.effects = tuple(effects)
        targets = {*ACTIONS, *(f"{e.id}.{name}" for e in effects for name in controls_of(e))}
        bindings = {**self.stored.midi, **self._learned}
        self.midi = {n: target for n, target in bindings.items() if target and target in targets}


def apply_override(drafts: Sequence[Draft], override: str) -> None:
    """A --set reaches each preset that has its control, and must reach one at least."""
    target, equals, text = override.partition("=")
    misses = []
    try:
        if not equals:
            raise PresetError("Write ID.PARAM=VALUE, as in pultec.low_boost=4.")
        for draft in drafts:
            try:
                slot, name = find_target(draft.effects, target)
            except PresetError as miss:
                misses.append(miss)
            else:
                draft.set(target, parse_value(control_of(draft.effects[slot], name), name, text))
        if len(misses) == len(drafts):
            raise misses[0]
    except PresetError as error:
        raise PresetError(f"--set {override}: {error}") from None
