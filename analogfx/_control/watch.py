"""Following the presets' files while they are edited.

A few calls of stat see a rename, a replaced folder, a link's target and a network share alike,
which the systems' change notices do not, and they need no thread.
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

from .desk import Desk

INTERVAL_S = 0.05
EMPTY_LOOKS = 10
"""An editor may move a file away or empty it before it writes, so that is believed only later."""

Stamp = tuple[int, ...]


def _stamp(path: Path) -> Stamp:
    """Changes whenever the file does. Empty if the file is, or is missing."""
    try:
        facts = path.stat()
    except OSError:
        return ()
    stamp = (facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
    return stamp if facts.st_size else ()


class Watcher:
    """Reads a file once it has stood still between two looks, so not while it is half written."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._due_s = 0.0
        self._seen: dict[Path, tuple[Stamp, int]] = {}  # and for how many looks it has been so

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._seen.clear()

    def poll(self, desk: Desk) -> None:
        if (now_s := self._clock()) < self._due_s:
            return
        self._due_s = now_s + INTERVAL_S
        for path, preset in {preset.path: preset for preset in desk.presets}.items():
            stamps = [_stamp(file) for file in (path, *preset.file_paths)]
            stamp = sum(stamps, ()) if all(stamps) else ()
            before, looks = self._seen.get(path, (None, 0))
            looks = looks + 1 if stamp == before else 0
            self._seen[path] = stamp, looks
            if looks == (1 if stamp else EMPTY_LOOKS):
                desk.reload(path)
