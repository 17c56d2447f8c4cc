"""The commands that build a sound. Each stays with the preset that it began in, even if a
footswitch chooses another while its list is open."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._effects import EFFECTS, Effect, summary_of
from ..._effects.fixtures import File
from ..._effects.interface import check_installed, file_fixtures_of
from ..._errors import PresetError
from ..._presets.paths import folder_of, settled
from ..._presets.save import is_factory
from ..._ui import Status
from ..draft import Draft
from .comparison import Comparison
from .dialogs import Choice, Menu, Prompt
from .folder import listing
from .loads import Loads, file_of
from .naming import Naming
from .owner import Owner


class Bench:
    """Its commands raise PresetError, and then nothing has changed."""

    def __init__(self, desk: Owner) -> None:
        self._desk = desk
        self.dialog: Menu | Prompt | None = None
        self.loads = Loads(desk)
        self.comparison = Comparison(desk)
        self._folders: dict[str, Path] = {}  # where each kind of file was last chosen

    def poll(self) -> None:
        self.loads.poll()
        self.comparison.poll()

    def describe(self, status: Status) -> Status:
        return replace(
            status,
            card=self.dialog.card if self.dialog else None,
            comparing=self.comparison.caption,
            message="Loading..." if self.loads.is_busy else status.message,
        )

    def answer(self, key: str) -> None:
        """Give a key to the open dialog."""
        if key == "escape":
            self.dialog = None
        elif self.dialog and (take := self.dialog.press(key)):
            asked, self.dialog = self.dialog, None
            try:
                take()
            except PresetError as error:
                self.dialog = asked
                self._desk.say(str(error), error=True)

    def offer_effects(self, after: Effect | None) -> None:
        add = partial(self._add, self._desk.draft, after.id if after else None)
        choices = [Choice(name, summary_of(k), partial(add, k)) for name, k in EFFECTS.items()]
        title = f"Add after {after.id}" if after else "Add an effect"
        self.dialog = Menu(title, sorted(choices, key=lambda choice: choice.name))

    def remove(self, effect: Effect) -> None:
        self._desk.draft.arrangement.remove(effect.id)
        self._desk.rearranged(self._desk.draft)
        self._desk.say(f"Removed {effect.id}.")

    def move(self, effect: Effect, by: int) -> None:
        draft = self._desk.draft
        ids = [each.id for each in draft.effects]
        if 0 <= (slot := ids.index(effect.id) + by) < len(ids):
            ids.remove(effect.id)
            draft.arrangement.move(effect.id, ids[:slot])
            self._desk.rearranged(draft)

    def offer_files(self, effect: Effect) -> None:
        key, path = file_of(self._desk.draft, effect)
        take = partial(self.loads.choose, self._desk.draft, effect, key)
        self._browse(file_fixtures_of(type(effect))[key], take, settled(path).parent, path.name)

    def offer_set_list(self) -> None:
        choices = [
            Choice(
                f"{index + 1:>2}  {draft.stored.name}{' *' * draft.unsaved}",
                draft.stored.description,
                partial(self._desk.choose, index),
            )
            for index, draft in enumerate(self._desk.drafts)
        ]
        self.dialog = Menu("Set list", choices, self._desk.index)

    def ask_for_name(self) -> None:
        Naming(self._desk, self._show).ask()

    def _show(self, dialog: Menu | Prompt) -> None:
        self.dialog = dialog

    def _add(self, draft: Draft, after: str | None, kind: type[Effect]) -> None:
        if fixture := next(iter(file_fixtures_of(kind).values()), None):
            home = Path() if is_factory(draft.stored.path) else folder_of(draft.stored.path)
            ids = [effect.id for effect in draft.effects if type(effect) is kind]
            kin = [file for (effect_id, _), file in draft.files.items() if effect_id in ids]
            folders = [self._folders.get(fixture.noun), *(file.parent for file in kin), home]
            folder = next((each for each in folders if each and os.path.isdir(each)), Path.home())  # noqa: PTH112
            take = partial(self.loads.add, draft, kind, after=after)
            self._browse(fixture, take, Path(os.path.realpath(folder)))
            return
        check_installed(effect := kind())
        added = draft.add(effect, after, {})
        self._desk.rearranged(draft, added)
        self._desk.say(f"Added {added}.")

    def _browse(
        self, fixture: File, take: Callable[[Path], None], folder: Path, at: str = ""
    ) -> None:
        def choose(path: Path) -> None:
            self._folders[fixture.noun] = folder
            take(path)

        enter = partial(self._browse, fixture, take)
        folders, files = listing(folder, fixture.suffixes)
        choices = [Choice("../", "", partial(enter, folder.parent, f"{folder.name}/"))]
        choices += [Choice(f"{path.name}/", "", partial(enter, path)) for path in folders]
        choices += [Choice(path.name, "", partial(choose, path)) for path in files]
        names = [choice.name for choice in choices]
        start = names.index(at) if at in names else min(1, len(names) - 1)
        self.dialog = Menu(f"Choose {fixture.noun} in {folder}", choices, start)
