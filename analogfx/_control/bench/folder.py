"""The files in a folder that an effect could play. All of this may be slow, and any thread's."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..._effects import Effect
from ..._errors import PresetError
from ..._files.names import is_hidden


class Found(NamedTuple):
    effect: Effect
    path: Path
    news: str = ""
    fault: str = ""
    """About any files that were stepped over."""


def listing(folder: Path, suffixes: Sequence[str]) -> tuple[list[Path], list[Path]]:
    """Its folders and its files, but for hidden ones. With no suffixes, any file counts."""
    try:
        paths = [path for path in folder.iterdir() if not is_hidden(path)]
    except OSError as error:
        raise PresetError(f"{folder}: {error.strerror}.") from None
    paths.sort(key=_natural_order)
    files = (path for path in paths if not suffixes or path.suffix.lower() in suffixes)
    return list(filter(os.path.isdir, paths)), list(filter(os.path.isfile, files))


def _natural_order(path: Path) -> tuple[list[int | str], str]:
    """So that "gain 2" comes before "Gain 10"."""
    parts = re.split("([0-9]+)", path.stem.casefold())
    return [int(part) if n % 2 else part for n, part in enumerate(parts)], path.name


def step_from(
    path: Path, by: int, suffixes: Sequence[str], load: Callable[[Path], Effect]
) -> Found:
    """The file `by` places on, or the first beyond it that loads. After the last is the first."""
    _, files = listing(path.parent, (*suffixes, path.suffix.lower()))
    files = sorted({*files, path}, key=_natural_order)
    start, faults = files.index(path) + by, list[str]()
    for n in range(len(files)):
        place = (start + (n if by > 0 else -n)) % len(files)
        if files[place] == path and (faults or len(files) == 1):
            break
        try:
            effect = load(files[place])
        except PresetError as error:
            faults.append(str(error).replace(f"{path.parent}{os.sep}", ""))
        else:
            news = f"{files[place].name}, {place + 1} of {len(files)}."
            return Found(effect, files[place], news, _stepped_over(faults))
    raise PresetError(
        f"No other file beside {path.name} will play. {_stepped_over(faults)}".strip()
    )


def _stepped_over(faults: Sequence[str]) -> str:
    more = f" {len(faults)} files, such as" if faults[1:] else ""
    return f"Stepped over{more} {faults[0]}" if faults else ""
