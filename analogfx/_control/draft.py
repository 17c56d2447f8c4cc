"""A preset as it is being played: its file, and whatever has been changed on top of that."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .._actions import ACTIONS
from .._effects import Effect, controls_of, value_of, with_value
from .._effects.controls import Control, Knob, Value
from .._effects.targets import check_chain, find_target
from .._errors import PresetError
from .._presets import Preset
from .._presets.midi import Binding
from .._presets.preset import read_preset
from .._presets.rewrite import spelled_binding
from .._presets.save import save_preset, save_preset_as
from .._text import name_key
from .bench.arrangement import Arrangement
from .tweak import Tweak


class Draft:
    """For each control the last touch wins, whether it came from the file or from the player."""

    def __init__(self, stored: Preset) -> None:
        self.stored = stored
        self.effects = stored.effects
        self.bindings = dict(stored.bindings)
        self.files = stored.files
        self.arrangement = Arrangement()
        """Call `combine` after changing it."""
        self.fault = ""
        """Why the file cannot be read just now."""
        self._tweaks: dict[Tweak, Value] = {}
        self._learned: dict[int, Binding | None] = {}  # None takes a controller's target away

    @property
    def unsaved(self) -> bool:
        is_same = (self.effects, self.bindings) == (self.stored.effects, self.stored.bindings)
        return not is_same or self.files != self.stored.files

    def changes(self) -> list[str]:
        """What is unsaved, in words that could be typed in again."""
        arranged, _ = self.arrangement.applied_to(self.stored)
        controls = [
            f"{tweak.id}.{tweak.control}={value}"
            for tweak, value in self._tweaks.items()
            if tweak.value_in(arranged) not in (None, value)
        ]
        learned = [
            f"controller {number}: {spelled_binding(binding)}"
            for number, binding in sorted(self.bindings.items())
            if binding != self.stored.bindings.get(number)
        ]
        return self.arrangement.changes(self.stored) + controls + learned

    def set(self, target: str, value: object) -> None:
        slot, control = find_target(self.effects, target)
        effect = with_value(self.effects[slot], control, value)
        self._tweaks[Tweak(name_key(effect.id), type(effect), control)] = value_of(effect, control)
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
        self.combine()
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
        self._read_files_again()
        self.reset(save_preset(self.stored, self.effects, self.bindings, self.files))
        self.fault = ""

    def save_as(self, path: Path, *, overwrite: bool) -> None:
        """Likewise. From here on, that file is this preset's."""
        self._read_files_again()
        wanted = replace(
            self.stored, effects=self.effects, bindings=self.bindings, files=self.files
        )
        self.reset(save_preset_as(self.stored, wanted, path, overwrite=overwrite))
        self.fault = ""

    def add(self, effect: Effect, after: str | None, files: Mapping[str, Path]) -> str:
        """Returns the id that it gets. Raises PresetError if the chain is full."""
        effect = replace(effect, id=self.arrangement.free_id(effect, self.stored))
        check_chain([*self.effects, effect])
        self._rename(effect.id, None)  # nothing may be left from an earlier one of that id
        ids = [each.id for each in self.effects]
        self.arrangement.add(effect, ids[: ids.index(after) + 1] if after in ids else ids, files)
        self.combine()
        return effect.id

    def rebase(self, stored: Preset) -> None:
        """Follow an edit of the file, and keep the changes to whatever it left alone."""
        before, self.stored, self.fault = self.stored, stored, ""
        for old_id, new_id in self.arrangement.rebase(before, stored).items():
            self._rename(old_id, new_id)
        for tweak in list(self._tweaks):
            old, new = tweak.value_in(before.effects), tweak.value_in(stored.effects)
            if old != new and None not in (old, new):
                del self._tweaks[tweak]
        for number in list(self._learned):
            if before.bindings.get(number) != stored.bindings.get(number):
                del self._learned[number]
        self.combine()

    def reset(self, stored: Preset) -> None:
        """Be just what a file says."""
        self.stored = stored
        self._tweaks.clear()
        self._learned.clear()
        self.arrangement = Arrangement()
        self.combine()

    def _made_safe(self, binding: Binding) -> Binding:
        """A level with no limits stops where the player or the file has it, whichever is higher."""
        control = _controls(self.effects).get(binding.target)
        if not (
            isinstance(control, Knob) and control.is_level and binding.min is binding.max is None
        ):
            return binding
        slot, name = find_target(self.effects, binding.target)
        effect = self.effects[slot]
        stored = Tweak(name_key(effect.id), type(effect), name).value_in(self.stored.effects)
        top_db = max(
            float(value) for value in (value_of(effect, name), stored) if value is not None
        )
        return replace(binding, max=top_db if top_db > control.low else 0.0)

    def _read_files_again(self) -> None:
        """Nothing watches a file that was chosen since the last save, so it may have changed."""
        self.arrangement.read_files_again()
        self.combine()

    def _rename(self, old: str, new: str | None) -> None:
        """Pass an effect's changes on to another id, or with None forget them."""
        for tweak in [tweak for tweak in self._tweaks if tweak.id == name_key(old)]:
            value = self._tweaks.pop(tweak)
            if new:
                self._tweaks[tweak._replace(id=name_key(new))] = value
        for number, binding in self._learned.items():
            if binding and binding.target.startswith(f"{old}."):
                target = f"{new}{binding.target.removeprefix(old)}"
                self._learned[number] = replace(binding, target=target) if new else None

    def combine(self) -> None:
        effects, self.files = self.arrangement.applied_to(self.stored)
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
