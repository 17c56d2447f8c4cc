"""How a preset names the files of its effects."""

import os
from contextlib import suppress
from pathlib import Path

MOST_STEPS_UP = 2
"""A file any further off is not likely to travel with the preset."""


def folder_of(preset: Path) -> Path:
    """Where its relative paths start."""
    return (preset.resolve() if preset.is_symlink() else preset).parent


def written_path(text: str) -> Path:
    # Backslashes are taken for Windows' separators everywhere, so that a folder can be shared.
    return Path(os.path.expanduser(text.strip().replace("\\", "/")))  # noqa: PTH111


def settled(path: Path) -> Path:
    """The one spelling of a place in a folder. A link to a file keeps its own name."""
    return Path(os.path.realpath(path.parent), path.name)


def written_from(folder: Path, path: Path) -> str:
    """Relative if the file is near, so that the two can move together."""
    path = settled(path)
    with suppress(ValueError):  # on another drive
        relative = Path(os.path.relpath(path, os.path.realpath(folder)))
        if relative.parts.count("..") <= MOST_STEPS_UP:
            text = relative.as_posix()
            return f"./{text}" if text[0] in "~ " else text
    return path.as_posix()
