"""One take: a thread moves audio from a ring to the disk, so that nothing else waits for it."""

import itertools
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..ring import Ring
from .file import GrowingWav

AHEAD_S = 10.0
"""How long the disk may stall before the take ends."""
WRITE_EVERY_S = 0.1


def paths_of_take(path: Path, dry: bool) -> list[Path]:
    return [path, path.with_stem(f"{path.stem}-dry")] if dry else [path]


class Take:
    """Writes what arrives in `ring` to `path`, or to the first free name after it."""

    def __init__(
        self,
        path: Path,
        dry: bool,
        rate_hz: int,
        channels: tuple[int, int],
        say: Callable[[str], None],
    ) -> None:
        """`channels` are those of the output, and of the input."""
        self.ring = Ring(sum(channels), round(AHEAD_S * rate_hz))
        self.path = path
        self.seconds = 0.0
        self.failed = False
        self._dry, self._rate_hz, self._channels, self._say = dry, rate_hz, channels, say
        self._ending = threading.Event()
        # A daemon, because a write to a lost network drive may never return.
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def end(self) -> None:
        """Write what is in the ring, then close the files. Returns at once."""
        self._ending.set()

    def wait(self, timeout_s: float) -> bool:
        """Whether the files are closed."""
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    def _run(self) -> None:
        try:
            with ExitStack() as stack:
                files = self._create_files()
                for file in files:
                    stack.callback(file.close)
                self._say(f"Recording to {self.path}.")
                self._copy_to(files)
        except OSError as error:
            self.failed = True
            kept = f" Its first {self.seconds:.1f} s are kept." if self.seconds else ""
            self._say(f"Recording stopped: cannot write {self.path}: {error.strerror}.{kept}")
            return
        if self.ring.overflowed:
            self._say(f"The disk was too slow: {self.path} ends after {self.seconds:.1f} s.")
        elif self.seconds:
            self._say(f"Recorded {self.seconds:.1f} s to {self.path}.")
        else:
            for file in files:
                file.discard()
            self._say("Nothing was recorded.")

    def _create_files(self) -> list[GrowingWav]:
        first, numbers = self.path, itertools.count(2)
        while True:
            files: list[GrowingWav] = []
            try:
                for path, channels in zip(
                    paths_of_take(self.path, self._dry), self._channels, strict=False
                ):
                    files.append(GrowingWav(path, self._rate_hz, channels))
                return files
            except OSError as error:
                for file in files:
                    file.discard()
                if not isinstance(error, FileExistsError):
                    raise
            self.path = first.with_stem(f"{first.stem}-{next(numbers)}")

    def _copy_to(self, files: list[GrowingWav]) -> None:
        last = False
        while not last:
            last = self._ending.wait(WRITE_EVERY_S)
            sides = np.hsplit(self.ring.read(), self._channels[:1])
            for file, audio in zip(files, sides, strict=False):
                file.append(audio)
            self.seconds = files[0].frames / self._rate_hz
