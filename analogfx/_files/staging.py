"""Writing a file so that it appears whole or not at all."""

import errno
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .names import check_name

IN_USE_PATIENCE_S = 1.0


@contextmanager
def staged(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """A hidden file beside `path`, which takes that name if the block ends without an error."""
    check_name(path)
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = _draft_in(target.parent)
    try:
        with draft.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            _replace(draft, target)
        else:
            _take_free_name(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def scratch_file(folder: Path) -> BinaryIO:
    """It goes when it is closed, or when the process dies."""
    if sys.platform == "win32":  # where tempfile tries names for ever, if it may not write
        flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | os.O_BINARY | os.O_TEMPORARY
        return os.fdopen(os.open(_draft_in(folder), flags), "w+b")
    return tempfile.TemporaryFile(dir=folder, prefix=".analogfx-")


def make_folder_for(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:  # "File exists" would seem to be about the output
        raise NotADirectoryError(
            errno.ENOTDIR, os.strerror(errno.ENOTDIR), error.filename
        ) from None


def _draft_in(folder: Path) -> Path:
    return folder / f".analogfx-{os.urandom(8).hex()}.part"


def _replace(draft: Path, target: Path) -> None:
    if sys.platform == "win32":
        _replace_once_closed(draft, target)
    else:
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)


def _replace_once_closed(draft: Path, target: Path) -> None:
    """Windows replaces no open file. A virus scanner soon lets go, but a player does not."""
    deadline_s = time.monotonic() + IN_USE_PATIENCE_S
    while time.monotonic() < deadline_s:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(0.02)
    raise PermissionError(errno.EACCES, "It is open in another program, or read-only", str(target))


def _take_free_name(draft: Path, target: Path) -> None:
    """A rename would replace a file that has appeared meanwhile; a link refuses to."""
    try:
        os.link(draft, target)
    except OSError:  # the name is taken, or this file system has no links
        if os.path.lexists(target):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target)) from None
        draft.replace(target)
