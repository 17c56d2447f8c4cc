"""Writing a file so that it appears whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def staged(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """A hidden file beside `path`, which takes that name if the block ends without an error."""
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".analogfx-{os.urandom(8).hex()}.part")
    try:
        with draft.open("x+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        else:
            _take_free_name(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder_for(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:  # "File exists" would seem to be about the output
        raise NotADirectoryError(
            errno.ENOTDIR, os.strerror(errno.ENOTDIR), error.filename
        ) from None


def _take_free_name(draft: Path, target: Path) -> None:
    """A rename would replace a file that has appeared meanwhile; a link refuses to."""
    try:
        os.link(draft, target)
    except OSError:  # the name is taken, or this file system has no links
        if os.path.lexists(target):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target)) from None
        draft.replace(target)
