"""Saving a preset under a new name."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..._errors import PresetError
from ..._files.names import identity
from ..._presets import user_folder
from ..._presets.library import SUFFIXES
from ..._presets.save import is_factory
from .dialogs import Choice, Menu, Prompt
from .owner import Owner


class Naming:
    """For the preset that is playing when it is made."""

    def __init__(self, desk: Owner, show: Callable[[Menu | Prompt], None]) -> None:
        self._desk, self._draft, self._show = desk, desk.draft, show
        path = self._draft.stored.path
        self._home = user_folder() if is_factory(path) or not path.is_file() else path.parent

    def ask(self, typed: str = "") -> None:
        self._show(Prompt(f"Save {self._draft.stored.name} as", self._explain, self._save, typed))

    def _explain(self, typed: str) -> str:
        if typed.strip():
            return str(self._path(typed).absolute())
        return f"Type a name, or a path from {self._home.absolute()}"

    def _path(self, typed: str) -> Path:
        path = self._home / os.path.expanduser(typed.strip())  # noqa: PTH111
        return path if path.suffix.lower() in SUFFIXES else Path(f"{path}{SUFFIXES[0]}")

    def _save(self, typed: str, *, overwrite: bool = False) -> None:
        path, draft = self._path(typed), self._draft
        if os.path.basename(typed.strip()) in ("", ".", "..", "~"):  # noqa: PTH119
            raise PresetError("That is a folder. Add the preset's name.")
        others = (each.stored.path for each in self._desk.drafts if each is not draft)
        if _place(path) in map(_place, others):
            raise PresetError(f"{path.name} is in the set list. Choose another name.")
        if os.path.lexists(path) and not overwrite:
            keep = Choice("Keep it", "and change the name", partial(self.ask, typed))
            replace = Choice("Replace it", "", partial(self._save, typed, overwrite=True))
            self._show(Menu(f"{path.name} is already there", [keep, replace]))
            return
        self._desk.reload(draft.stored.path)  # an edit that no one has noticed yet comes along
        try:
            draft.save_as(path, overwrite=overwrite)
        except PresetError as error:
            raise PresetError(f"Not saved. {error}") from None
        self._desk.rearranged(draft)
        self._desk.say(f"Saved {path}")


def _place(path: Path) -> object:
    """On macOS and Windows, Lead.yaml is lead.yaml."""
    return identity(path) or os.path.realpath(path)
