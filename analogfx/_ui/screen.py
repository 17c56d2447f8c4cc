"""Borrowing the terminal, and giving it back however the program ends or stops."""

import os
import signal
import sys
import threading
from contextlib import ExitStack, suppress
from typing import Any, Self

from .outlet import Outlet

if sys.platform == "win32":
    from . import console
else:
    import termios

# The alternate screen, with no cursor, no wrapping at the right edge, and pasted text marked.
TAKE = b"\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h"
GIVE_BACK = b"\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l"
SIGNALS = ("SIGTSTP", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGBREAK")
"""These stop or end a process without unwinding it, unless the host has handlers of its own."""


def size_of(fd: int) -> tuple[int, int]:
    """Asked afresh each time. A serial line reports zero, and a hung-up terminal fails."""
    columns = rows = 0
    with suppress(OSError):
        columns, rows = os.get_terminal_size(fd)
    return columns or 80, rows or 24


class Screen:
    def __init__(self, outlet: Outlet) -> None:
        self._outlet, self._fd = outlet, outlet.fileno()
        self.taken = False
        self._modes: list[Any] | None = None
        self._console_modes = ExitStack()
        self._signals: list[int] = []

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            known = (getattr(signal, name) for name in SIGNALS if hasattr(signal, name))
            self._signals = [n for n in known if signal.getsignal(n) == signal.SIG_DFL]
        for number in self._signals:
            signal.signal(number, self._on_signal)
        self.take()
        return self

    def __exit__(self, *_: object) -> None:
        self._give_back()
        for number in self._signals:
            if signal.getsignal(number) == self._on_signal:
                signal.signal(number, signal.SIG_DFL)

    @property
    def behind(self) -> bool:
        """Whether the terminal has yet to take what it was last sent."""
        return self._outlet.busy

    def size(self) -> tuple[int, int]:
        return size_of(self._fd)

    def in_background(self) -> bool:
        if sys.platform != "win32":
            with suppress(OSError):
                return os.tcgetpgrp(self._fd) != os.getpgrp()
        return False

    def take(self) -> None:
        self.taken = True
        if sys.platform == "win32":
            self._console_modes.enter_context(console.escape_codes(self._fd))
            self._console_modes.enter_context(console.single_keys(0))
        # A background job that changes the modes is stopped, and the sound with it.
        elif not self.in_background():
            with suppress(termios.error):
                self._modes = termios.tcgetattr(self._fd)
                modes = list(self._modes)
                modes[0] &= ~termios.IXON  # Ctrl-S would freeze the meters.
                modes[3] &= ~(termios.ECHO | termios.ICANON)  # Each key comes as it is pressed.
                modes[6] = list(modes[6])
                # Not 0: after a kill, a shell would take an empty read as its cue to exit.
                modes[6][termios.VMIN], modes[6][termios.VTIME] = 1, 0
                termios.tcsetattr(self._fd, termios.TCSANOW, modes)
        self._outlet.write(TAKE)

    def _give_back(self) -> None:
        if not self.taken:
            return
        self.taken = False
        self._outlet.write(GIVE_BACK)
        stalled = not self._outlet.drain()
        self._console_modes.close()
        modes, self._modes = self._modes, None
        # The shell has the terminal already, with its own modes, if it stopped a parent first.
        if sys.platform != "win32" and modes and not self.in_background():
            with suppress(termios.error):
                # Unseen keys must not reach the shell, and stale frames make room for GIVE_BACK.
                termios.tcflush(self._fd, termios.TCIOFLUSH if stalled else termios.TCIFLUSH)
                termios.tcsetattr(self._fd, termios.TCSANOW, modes)
            if stalled:
                self._outlet.drain()

    def _on_signal(self, number: int, _: object) -> None:
        self._give_back()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        signal.signal(number, self._on_signal)  # Reached when a stopped job continues.
