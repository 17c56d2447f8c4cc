"""A player's changes to which effects a preset has, to their order and to their files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from ..._effects import Effect, fixtures_of, with_value
from ..._effects.interface import file_fixtures_of
from ..._effects.loaded import KNOBS
from ..._effects.targets import free_id
from ..._errors import PresetError
from ..._presets import Preset
from ..._presets.item import Files
from ..._presets.paths import settled
from ..._text import name_key


class _Pick(NamedTuple):
    kind: type[Effect]
    path: Path
    model: object


class Arrangement:
    """All is by id, so that it can be laid over a file that has been edited since."""

    def __init__(self) -> None:
        self._added: dict[str, Effect] = {}
        self._removed: set[str] = set()
        self._moves: list[tuple[str, Sequence[str]]] = []  # an id, and those that came before it
        self._picks: dict[tuple[str, str], _Pick] = {}

    def free_id(self, effect: Effect, stored: Preset) -> str:
        """Not that of a removed effect either, whose comments and controllers it would inherit."""
        taken = {name_key(each.id) for each in (*stored.effects, *self._added.values())}
        return free_id(effect, taken)

    def add(self, effect: Effect, after: Sequence[str], files: Mapping[str, Path]) -> None:
        self._added[effect.id] = effect
        self.move(effect.id, after)
        for key, path in files.items():
            self.pick(effect, key, path)

    def remove(self, effect_id: str) -> None:
        self._picks = {at: pick for at, pick in self._picks.items() if at[0] != effect_id}
        if not self._added.pop(effect_id, None):
            self._removed.add(effect_id)

    def move(self, effect_id: str, after: Sequence[str]) -> None:
        self._moves.append((effect_id, after))

    def pick(self, effect: Effect, key: str, path: Path) -> None:
        """`effect` has the model that was read from `path`."""
        self._picks[effect.id, key] = _Pick(type(effect), path, getattr(effect, key))

    def read_files_again(self) -> None:
        for (effect_id, key), pick in self._picks.items():
            model = file_fixtures_of(pick.kind)[key].read(pick.path)
            self._picks[effect_id, key] = pick._replace(model=model)

    def applied_to(self, stored: Preset) -> tuple[list[Effect], Files]:
        effects = {each.id: each for each in stored.effects} | self._added
        ids = list(effects)
        for effect_id, after in self._moves:
            if effect_id in ids:
                ids.remove(effect_id)
                places = (ids.index(each) + 1 for each in reversed(after) if each in ids)
                ids.insert(next(places, 0), effect_id)
        files = {at: path for at, path in stored.files.items() if at[0] not in self._removed}
        for (effect_id, key), (kind, path, model) in self._picks.items():
            own = files.get((effect_id, key))
            if type(effects.get(effect_id)) is kind and not (own and settled(own) == settled(path)):
                with suppress(PresetError):  # an edit has given it settings that the file refuses
                    effects[effect_id] = with_model(effects[effect_id], key, model)
                    files[effect_id, key] = path
        return [effects[each] for each in ids if each not in self._removed], files

    def rebase(self, before: Preset, stored: Preset) -> dict[str, str]:
        """The last touch wins. Returns new ids for the added effects whose own the file took."""
        old, new = ({each.id: each for each in preset.effects} for preset in (before, stored))
        self._removed = {each for each in self._removed if old.get(each) == new.get(each)}
        for at in list(self._picks):
            if at[0] in old and at[0] in new and before.files.get(at) != stored.files.get(at):
                del self._picks[at]
        taken, renamed = set(map(name_key, new)), {}
        for effect_id in [each for each in self._added if each in taken]:
            effect = self._added.pop(effect_id)
            free = renamed[effect_id] = self.free_id(effect, stored)
            self._added[free] = replace(effect, id=free)
        self._picks = {(renamed.get(i, i), key): pick for (i, key), pick in self._picks.items()}
        self._moves = [
            (renamed.get(moved, moved), [renamed.get(each, each) for each in after])
            for moved, after in self._moves
        ]
        return renamed

    def changes(self, stored: Preset) -> list[str]:
        effects, files = self.applied_to(stored)
        ids = [each.id for each in effects]
        is_same = ids == [each.id for each in stored.effects]
        return ([] if is_same else [f"chain [{', '.join(ids)}]"]) + [
            f"{'.'.join(at)}: {path}" for at, path in files.items() if path != stored.files.get(at)
        ]


def with_model(effect: Effect, key: str, model: object) -> Effect:
    """With another file's model, and as many of its settings as that can take."""
    if getattr(effect, key) is model:
        return effect
    knobs = getattr(effect, KNOBS, {})
    change: dict[str, Any] = {key: model, KNOBS: {}} if knobs else {key: model}
    try:
        changed = replace(effect, **change)
    except PresetError:  # the names of nodes and the like were for the old file
        words = fixtures_of(type(effect)).keys() - file_fixtures_of(type(effect)).keys()
        change |= {each.name: each.default for each in fields(effect) if each.name in words}
        changed = replace(effect, **change)
    for name, value in knobs.items():
        with suppress(PresetError):
            changed = with_value(changed, name, value)
    return changed
