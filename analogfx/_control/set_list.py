"""The presets of one performance, in their order."""

import os
from collections.abc import Iterator, Sequence

from .._effects import control_of
from .._effects.targets import find_target
from .._errors import PresetError, suggest
from .._presets import Preset, load_preset, parse_value
from .._presets.midi import Binding
from .._text import name_key
from .draft import Draft

STEPS = ("next", "previous")


class SetList:
    """A preset that comes twice is one preset, with one set of changes."""

    def __init__(
        self, presets: Sequence[Preset | str | os.PathLike[str]], overrides: Sequence[str]
    ) -> None:
        loaded = [each if isinstance(each, Preset) else load_preset(each) for each in presets]
        drafts = {os.path.realpath(preset.path): Draft(preset) for preset in loaded}
        self._drafts = [drafts[os.path.realpath(preset.path)] for preset in loaded]
        for override in overrides:
            _apply_override(self._drafts, override)
        self._given = {draft: draft.changes() for draft in self._drafts}

    def __len__(self) -> int:
        return len(self._drafts)

    def __iter__(self) -> Iterator[Draft]:
        return iter(self._drafts)

    def __getitem__(self, index: int) -> Draft:
        return self._drafts[index]

    def index_of(self, name: str) -> int:
        presets = [draft.stored for draft in self]
        for index, preset in enumerate(presets):
            if name_key(name) in (name_key(preset.name), name_key(preset.path.stem)):
                return index
        advice = suggest(name, (preset.path.stem for preset in presets))
        raise PresetError(f'No preset "{name}" is loaded. {advice}')

    def binding(self, index: int, controller: int) -> Binding | None:
        """A switch that steps into a preset must step out of it too, unless it has a job there."""
        others = filter(None, (draft.bindings.get(controller) for draft in self))
        steps = (binding for binding in others if binding.target in STEPS)
        return self[index].bindings.get(controller) or next(steps, None)

    def unsaved(self, *, even_as_given: bool) -> list[str]:
        """A line for each changed preset. "As given" is changed by nothing but its overrides."""
        return [
            f"Not saved in {draft.stored.name}: {', '.join(changes)}"
            for draft, given in self._given.items()
            if (changes := draft.changes()) and (even_as_given or changes != given)
        ]


def _apply_override(drafts: Sequence[Draft], override: str) -> None:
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
