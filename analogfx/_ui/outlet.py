"""Writing to a reader that may stall or go away. The sound and the controls must outlive it."""

import io
import os
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

BACKLOG_WRITES = 256
"""Over ten minutes of status lines. Beyond that, the oldest are dropped."""
PATIENCE_S = 1.0
"""How long last words wait for their reader."""
RETRY_S = 0.02


class Outlet(io.RawIOBase):
    """A file whose `write` never waits or fails, because a thread of its own does the writing.

    O_NONBLOCK would not do: the user's shell shares that flag, and Windows has none.
    """

    def __init__(self, fd: int) -> None:
        self._fd = fd
        # Unbuffered, since Python's exit would wait for the lock of a buffer that is being written.
        # For a Windows console this gives a file that turns UTF-8 into its wide characters.
        self._file = os.fdopen(os.dup(fd), "wb", buffering=0)
        # This queue takes no lock that a signal handler could find held.
        self._backlog: SimpleQueue[bytes | threading.Event | None] = SimpleQueue()
        self._writing = False
        threading.Thread(target=self._deliver, name="outlet", daemon=True).start()

    @property
    def name(self) -> int:
        return self._fd

    @property
    def busy(self) -> bool:
        """Whether the reader has yet to take something."""
        return self._writing or not self._backlog.empty()

    def write(self, data: Any) -> int:
        if self._backlog.qsize() >= BACKLOG_WRITES:
            with suppress(Empty):
                self._backlog.get_nowait()
        if data:
            self._backlog.put(bytes(data))
        return len(data)

    def drain(self) -> bool:
        """Wait a moment for the reader to take everything, and say whether it has."""
        reached = threading.Event()
        self._backlog.put(reached)
        return reached.wait(PATIENCE_S)

    def close(self) -> None:
        self._backlog.put(None)
        super().close()

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._fd

    def isatty(self) -> bool:
        return os.isatty(self._fd)

    def _deliver(self) -> None:
        with self._file:
            while (item := self._backlog.get()) is not None:
                if isinstance(item, threading.Event):
                    item.set()
                    continue
                self._writing = True
                with suppress(OSError):  # a closed pipe, a hung-up terminal or a full disk
                    self._write_whole(item)
                self._writing = False

    def _write_whole(self, data: bytes) -> None:
        while data:
            if count := self._file.write(data):
                data = data[count:]
            else:  # Another program has left the file non-blocking.
                time.sleep(RETRY_S)
