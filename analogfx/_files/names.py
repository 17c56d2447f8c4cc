"""What systems make of a file's name."""

import errno
import os
import re
import stat
import sys
from pathlib import Path

_MOST_LETTERS = 255
_JUNCTION = 0xA000_0003
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I)


def check_name(path: Path) -> None:
    """Raises OSError. Windows would write aux.wav to a device, and hide 12:30.wav inside a "12"."""
    if sys.platform != "win32":
        return
    for name in path.parts[bool(path.anchor) :]:
        if _DEVICE.fullmatch(name):
            raise OSError(errno.EINVAL, "Windows keeps this name for a device", str(path))
        if found := re.search(r'[:*?"<>|\x00-\x1f]', name):
            raise OSError(errno.EINVAL, f"Windows allows no {found[0]} in a name", str(path))
        if len(name) > _MOST_LETTERS:
            raise OSError(errno.ENAMETOOLONG, "File name too long", str(path))


def is_hidden(path: Path) -> bool:
    """On Windows that takes in desktop.ini, Thumbs.db and the recycle bin."""
    return path.name.startswith(".") or bool(
        _on_windows(path, "st_file_attributes") & stat.FILE_ATTRIBUTE_HIDDEN
    )


def is_link(path: Path) -> bool:
    return path.is_symlink() or _on_windows(path, "st_reparse_tag") == _JUNCTION


def identity(path: Path) -> object:
    """The same for every name and link of one file. None if there is no such file."""
    # Resolved first, since new/../take.wav leads nowhere until the folder new is made.
    real = os.path.realpath(path)
    try:
        facts = Path(real).stat()
    except OSError:
        return None
    # Some network and cloud drives give every file the number 0.
    return (facts.st_dev, facts.st_ino) if facts.st_ino else os.path.normcase(real)


def _on_windows(path: Path, fact: str) -> int:
    try:
        return getattr(path.lstat(), fact, None) or 0
    except OSError:
        return 0
