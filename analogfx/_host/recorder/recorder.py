"""Recording while playing. Whatever the disk does, the audio and the main loop go on."""

import os
import time
from collections import deque
from pathlib import Path

from ..._errors import UsageError
from ..._files.names import check_name
from ..engine import Engine
from .take import Take, paths_of_take

PATIENCE_S = 5.0
"""How long `close` waits for the disk."""


class Recorder:
    """For the main thread only. Each take is a new file: `path`, then `path-2` and so on.

    With no path, takes are named by date and time. With `dry`, the input goes to a second file.
    """

    def __init__(self, path: Path | None = None, dry: bool = False) -> None:
        if path:
            _check_path(path, dry)
        self._path = path
        self._dry = dry
        self._engine: Engine | None = None
        self._armed = False
        self._take: Take | None = None
        self._ended: list[Take] = []
        self._failed = False
        self._messages: deque[str] = deque()  # the takes' threads add to it too

    @property
    def recording(self) -> bool:
        return self._armed

    @property
    def seconds(self) -> float:
        """How much of this take is in its file."""
        return self._take.seconds if self._take else 0.0

    @property
    def failed(self) -> bool:
        """Whether the disk has cut any take short."""
        return self._failed

    def attach(self, engine: Engine) -> None:
        """Listen to a new engine. A recording goes on in a new file, as the rate may differ."""
        armed = self._armed
        self.stop()
        self._engine = engine
        if armed:
            self.start()

    def start(self) -> None:
        """Record from the next block on, or from when there is an engine."""
        self._armed = True
        if self._engine and not self._take:
            chain = self._engine.chain
            path = self._path or Path(time.strftime("analogfx-%Y-%m-%d-%H%M%S.wav"))
            rate_hz = round(chain.sample_rate_hz)
            channels = self._engine.heard_channels, chain.channels
            self._take = Take(path, self._dry, rate_hz, channels, self._messages.append)
            self._engine.tap(self._take.ring)

    def stop(self) -> None:
        self._armed = False
        if self._engine and self._take:
            self._engine.tap(None)
            self._take.end()
            self._ended.append(self._take)
            self._take = None

    def toggle(self) -> None:
        if self._armed:
            self.stop()
        else:
            self.start()

    def poll(self) -> str | None:
        """The next message for the player, if there is one. Call it often, and after `close`."""
        if self._take and self._take.failed:
            self.stop()
        elif self._take and self._take.ring.overflowed:
            self._messages.append(f"Recording stopped: the disk of {self._take.path} is too slow.")
            self.stop()
        self._forget_finished(timeout_s=0)
        return self._messages.popleft() if self._messages else None

    def close(self) -> None:
        """Finish the files. Returns within seconds even if the disk never answers."""
        self.stop()
        self._forget_finished(PATIENCE_S)
        for take in self._ended:
            self._failed = True
            self._messages.append(f"The disk does not answer: {take.path} may lack its end.")
        self._ended.clear()

    def _forget_finished(self, timeout_s: float) -> None:
        deadline_s = time.monotonic() + timeout_s
        for take in self._ended.copy():
            if take.wait(max(deadline_s - time.monotonic(), 0)):
                self._failed |= take.failed or take.ring.overflowed
                self._ended.remove(take)


def _check_path(path: Path, dry: bool) -> None:
    try:
        check_name(path)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}. Choose another name.") from None
    if path.suffix.lower() != ".wav":
        raise UsageError(f"{path}: a recording is a WAV file. Give a name that ends in .wav.")
    for file in paths_of_take(path, dry):
        if os.path.lexists(file):
            raise UsageError(f"{file} exists, and is never overwritten. Choose another name.")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (Path.is_dir raises if it may not look)
        raise UsageError(f"{path}: there is no folder {path.parent}. Make it first.")
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise UsageError(f"{path}: you may not write in {path.parent}. Choose another folder.")
