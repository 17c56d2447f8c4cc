"""A preset as it is being played: its file, and whatever has been changed on top of that."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._actions import ACTIONS
from .._effects import Effect, control_of, controls_of, value_of, with_value
from .._effects.controls import Control, Knob, Value
from .._effects.targets import find_target
from .._errors import PresetError
from .._presets import Preset, parse_value
from .._presets.midi import Binding
from .._presets.preset import read_preset
from .._presets.rewrite import spelled_binding
from .._presets.save import save_preset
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
        self.bindings = dict(stored.bindings)
        self.fault = ""
        """Why the file cannot be read just now."""
        self._tweaks: dict[_Tweak, Value] = {}
        self._learned: dict[int, Binding | None] = {}  # None takes a controller's target away

    @property
    def unsaved(self) -> bool:
        return self.effects != self.stored.effects or self.bindings != self.stored.bindings

    def changes(self) -> list[str]:
        """What is unsaved, in words that could be typed in again."""
        controls = [
            f"{tweak.id}.{tweak.control}={value}"
            for tweak, value in self._tweaks.items()
            if tweak.value_in(self.stored.effects) not in (None, value)
        ]
        learned = [
            f"controller {number}: {spelled_binding(binding)}"
            for number, binding in sorted(self.bindings.items())
            if binding != self.stored.bindings.get(number)
        ]
        return controls + learned

    def set(self, target: str, value: object) -> None:
        slot, control = find_target(self.effects, target)
        effect = with_value(self.effects[slot], control, value)
        self._tweaks[_Tweak(name_key(effect.id), type(effect), control)] = value_of(effect, control)
        self.effects = (*self.effects[:slot], effect, *self.effects[slot + 1 :])

    def bind(self, controller: int | None, target: str) -> str:
        """Make this the target's only controller, or with None leave it none. Returns the news."""
        old = {n: binding for n, binding in self.bindings.items() if binding.target == target}
        self._learned |= dict.fromkeys(old)
        news = f"No controller now moves {target}"
        if controller is not None:
            binding = old.get(controller) or next(iter(old.values()), Binding(target))
            if controller not in old and binding.mode == "relative":  # the new one may be a pot
                binding = Binding(target, binding.min, binding.max)
            binding = self._learned[controller] = self._made_safe(binding)
            news = f"Controller {controller} now moves {target}"
            if isinstance(binding.max, float):
                news += f" as far as {binding.max:g}"
            if (before := self.bindings.get(controller, binding)).target != target:
                news += f", not {before.target}"
        self._combine()
        return f"{news}."

    def follow(self, stored: Preset | PresetError) -> bool:
        """Whether the file has brought news. If it is broken, its last good sound stays."""
        if isinstance(stored, PresetError):
            self.fault = briefly(str(stored), self.stored.path)
            return False
        is_news = bool(self.fault) or stored != self.stored
        self.rebase(stored)
        return is_news

    def save(self) -> None:
        """Raises PresetError, and then nothing has changed."""
        if self.fault and os.path.lexists(self.stored.path):
            raise PresetError(self.fault)
        self.reset(save_preset(self.stored, self.effects, self.bindings))
        self.fault = ""

    def rebase(self, stored: Preset) -> None:
        """Follow an edit of the file, and keep the changes to whatever it left alone."""
        before, self.stored, self.fault = self.stored, stored, ""
        for tweak in list(self._tweaks):
            old, new = tweak.value_in(before.effects), tweak.value_in(stored.effects)
            if old != new and None not in (old, new):
                del self._tweaks[tweak]
        for number in list(self._learned):
            if before.bindings.get(number) != stored.bindings.get(number):
                del self._learned[number]
        self._combine()

    def reset(self, stored: Preset) -> None:
        """Be just what a file says."""
        self.stored = stored
        self._tweaks.clear()
        self._learned.clear()
        self._combine()

    def _made_safe(self, binding: Binding) -> Binding:
        """A level with no limits stops where the player or the file has it, whichever is higher."""
        control = _controls(self.effects).get(binding.target)
        if not (
            isinstance(control, Knob) and control.is_level and binding.min is binding.max is None
        ):
            return binding
        slot, name = find_target(self.effects, binding.target)
        effect = self.effects[slot]
        stored = _Tweak(name_key(effect.id), type(effect), name).value_in(self.stored.effects)
        top_db = max(
            float(value) for value in (value_of(effect, name), stored) if value is not None
        )
        return replace(binding, max=top_db if top_db > control.low else 0.0)

    def _combine(self) -> None:
        effects = list(self.stored.effects)
        for tweak, value in self._tweaks.items():
            if (slot := tweak.slot_in(effects)) is not None:
                with suppress(PresetError):  # its file has narrowed the knob's range since
                    effects[slot] = with_value(effects[slot], tweak.control, value)
        self.effects = tuple(effects)
        controls, bindings = _controls(effects), self.stored.bindings | self._learned
        self.bindings = {n: each for n, each in bindings.items() if each and _fits(each, controls)}


def briefly(message: str, preset_path: Path) -> str:
    """Without the preset's folder, which would crowd the rest off the screen."""
    folder = re.escape(f"{preset_path.parent}{os.sep}")
    return re.sub(rf"(^|(?<=: )){folder}", "", message)


def read_again(path: Path) -> Preset | PresetError:
    """Any thread may call this."""
    try:
        return read_preset(path)
    except PresetError as error:
        return error


def _controls(effects: Sequence[Effect]) -> dict[str, Control]:
    return {f"{e.id}.{name}": control for e in effects for name, control in controls_of(e).items()}


def _fits(binding: Binding, controls: dict[str, Control]) -> bool:
    """An edit of the file can take a learned target away, or narrow it."""
    if control := controls.get(binding.target):
        return all(control.accept(end) is not None for end in binding.ends(control))
    return binding.target in ACTIONS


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
