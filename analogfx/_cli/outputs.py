"""Checking the files that a command is asked to write."""

import os
from pathlib import Path

from .._errors import UsageError
from .._extras import how_to_install

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_output(path: Path, suffixes: tuple[str, ...], inputs: list[Path], force: bool) -> None:
    """Before the work, so that no one waits for a refusal."""
    from .._files.names import check_name

    check_name(path)
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise UsageError(f"{path} is one of the recordings. Choose another name.")
    if path.exists() and not path.is_file():
        raise UsageError(f"{path} is a folder or a device. Name a {suffixes[0]} file.")
    if path.suffix.lower() not in suffixes:
        raise UsageError(f"{path}: The name must end in {' or '.join(suffixes)}.")
    if os.path.lexists(path) and not force:
        raise UsageError(f"{path} exists. Choose another name, or replace it with --force.")
    if link := next(filter(_is_broken_link, (path, *path.parents)), None):
        raise UsageError(f"{link} is a link that leads nowhere. Choose another name.")
    folder = next(each for each in Path(os.path.realpath(path)).parents if each.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise UsageError(f"{path}: {folder} is not a folder that can be written to.")


def _is_broken_link(path: Path) -> bool:
    return path.is_symlink() and not path.exists()


def check_plot(path: Path, inputs: list[Path], force: bool) -> None:
    check_output(path, PLOT_SUFFIXES, inputs, force)
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise UsageError(f"--plot needs matplotlib. {how_to_install('matplotlib')}") from None
