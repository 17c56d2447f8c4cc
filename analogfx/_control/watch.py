"""Following the presets' files while they are edited.

A few calls of stat see a rename, a replaced folder, a link's target and a network share alike,
which the systems' change notices do not. Only a slow file, such as a netlist, needs a thread.
"""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

from .._errors import PresetError
from .._presets import Preset
from .._yaml.source import is_pipe
from .desk import Desk
from .draft import read_again

INTERVAL_S = 0.05
EMPTY_LOOKS = 10
"""An editor may move a file away or empty it before it writes, so that is believed only later."""
RETRY_LOOKS = 20
"""A broken netlist may be mended in a file that was never read, so it is tried this often."""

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
        self._reader = ThreadPoolExecutor(1, "read presets")
        self._readings: dict[Path, Future[Preset | PresetError]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._seen.clear()
        self._reader.shutdown(wait=False, cancel_futures=True)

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
            is_due = looks == (1 if stamp else EMPTY_LOOKS)
            if preset.is_slow_to_read and not is_pipe(path):
                self._read_aside(desk, path, looks, is_due)
            elif is_due:
                desk.reload(path)

    def _read_aside(self, desk: Desk, path: Path, looks: int, is_due: bool) -> None:
        """On another thread, so that the keys and the footswitch do not wait."""
        reading = self._readings.get(path)
        if reading and looks == 0:  # the file has changed again
            self._readings.pop(path).cancel()
        elif is_due or (not reading and looks and not looks % RETRY_LOOKS and desk.is_broken(path)):
            self._readings[path] = self._reader.submit(read_again, path)
        elif reading and reading.done():
            desk.follow(path, self._readings.pop(path).result())
