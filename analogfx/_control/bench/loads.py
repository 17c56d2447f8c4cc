"""Reading effects' files on other threads, so that the keys and the footswitch never wait."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..._chain import Processor
from ..._effects import Effect
from ..._effects.interface import check_installed, file_fixtures_of, warnings_of
from ..._errors import PresetError
from ..._host.errand import Errand
from ..draft import Draft
from .arrangement import with_model
from .folder import Found, step_from
from .owner import Owner


@dataclass(eq=False)
class _Load:
    draft: Draft
    id: str | None
    """Of the effect that gets the file, or None if it is a new one."""
    errand: Errand[Found]
    use: Callable[[Found], None]
    further: int = 0
    """Steps that were asked for meanwhile."""


class Loads:
    def __init__(self, desk: Owner) -> None:
        self._desk = desk
        self._loads: list[_Load] = []
        self._tried: Processor | None = None  # while it lives, its data need not be made again

    @property
    def is_busy(self) -> bool:
        return bool(self._loads)

    def add(self, draft: Draft, kind: type[Effect], path: Path, after: str | None) -> None:
        key, fixture = next(iter(file_fixtures_of(kind).items()))

        def make(path: Path) -> Effect:
            settings: dict[str, Any] = {key: fixture.read(path)}
            return kind(**settings)

        def use(found: Found) -> None:
            added = draft.add(found.effect, after, {key: path})
            self._desk.rearranged(draft, added)
            self._report(added, found)

        self._start(draft, None, lambda: Found(self._try(make, path), path, f"{path.name}."), use)

    def choose(self, draft: Draft, effect: Effect, key: str, path: Path) -> None:
        load = self._loader(effect, key)
        self._swap(draft, effect, key, lambda: Found(load(path), path, f"{path.name}."))

    def step(self, draft: Draft, effect: Effect, by: int) -> None:
        key, path = file_of(draft, effect)
        if busy := self._load_for(draft, effect.id):
            busy.further += by
            return
        suffixes, load = file_fixtures_of(type(effect))[key].suffixes, self._loader(effect, key)
        self._swap(draft, effect, key, lambda: step_from(path, by, suffixes, load))

    def forget(self, draft: Draft) -> None:
        self._loads = [load for load in self._loads if load.draft is not draft]

    def poll(self) -> None:
        for load in [load for load in self._loads if load.errand.wait()]:
            self._loads.remove(load)
            try:
                load.use(load.errand.result())
                effect = next((each for each in load.draft.effects if each.id == load.id), None)
                if load.further and effect:
                    self.step(load.draft, effect, load.further)
            except PresetError as error:
                self._desk.say(str(error), error=True)

    def _swap(self, draft: Draft, effect: Effect, key: str, find: Callable[[], Found]) -> None:
        def use(found: Found) -> None:
            draft.arrangement.pick(found.effect, key, found.path)
            self._desk.rearranged(draft)
            self._report(effect.id, found)

        if overtaken := self._load_for(draft, effect.id):
            self._loads.remove(overtaken)
        self._start(draft, effect.id, find, use)

    def _start(
        self,
        draft: Draft,
        effect_id: str | None,
        find: Callable[[], Found],
        use: Callable[[Found], None],
    ) -> None:
        self._desk.say("")
        self._loads.append(_Load(draft, effect_id, Errand(find), use))

    def _load_for(self, draft: Draft, effect_id: str) -> _Load | None:
        return next((x for x in self._loads if x.draft is draft and x.id == effect_id), None)

    def _loader(self, effect: Effect, key: str) -> Callable[[Path], Effect]:
        read = file_fixtures_of(type(effect))[key].read
        return partial(self._try, lambda path: with_model(effect, key, read(path)))

    def _try(self, make: Callable[[Path], Effect], path: Path) -> Effect:
        """Some faults show only once the effect is built."""
        try:
            effect = make(path)
            check_installed(effect)
            if engine := self._desk.engine:
                self._tried = Processor([effect], engine.chain.sample_rate_hz, 1)
        except (PresetError, MemoryError) as error:
            reason = str(error) or "There is no memory for it."
            raise PresetError(reason if path.name in reason else f"{path.name}: {reason}") from None
        return effect

    def _report(self, effect_id: str, found: Found) -> None:
        warning = next(iter(warnings_of(found.effect)), "").removeprefix(f"{found.path.parent}/")
        note = found.fault or (warning and f"Warning: {warning}")
        self._desk.say(f"{effect_id}: {found.news} {note}".strip(), error=bool(found.fault))


def file_of(draft: Draft, effect: Effect) -> tuple[str, Path]:
    """The key that names its file, and the file."""
    for key in file_fixtures_of(type(effect)):
        if path := draft.files.get((effect.id, key)):
            return key, path
    raise PresetError(f"{effect.id} plays no file.")
