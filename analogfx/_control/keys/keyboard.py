"""Key presses from the terminal, by name. The display's Screen sets the terminal's modes."""

import io
import os
import re
import select
import sys
import time
from contextlib import suppress

from .console import ConsoleKeys

ESCAPE_PATIENCE_S = 0.1
"""An arrow key starts with the same byte as Esc, and over a network its rest can come late."""
PASTE_PATIENCE_S = 1.0
"""A paste whose end is lost must not lock the keys for good."""
PASTE_START, PASTE_END = "\x1b[200~", "\x1b[201~"

_KEY = re.compile(r"\x1b\[\[.|\x1b\[[0-?]*[ -/]*[@-~]|\x1bO.|\x1b[^\x1b]|.", re.DOTALL)
_UNFINISHED = re.compile(r"\x1b(\[\[|\[[0-?]*[ -/]*|O)?\Z")
_NAMES = {
    **{f"\x1b{mode}A": "up" for mode in "[O"},
    **{f"\x1b{mode}B": "down" for mode in "[O"},
    **{f"\x1b{mode}C": "right" for mode in "[O"},
    **{f"\x1b{mode}D": "left" for mode in "[O"},
    "\x1b[5~": "page up",
    "\x1b[6~": "page down",
    "\x1b": "escape",
    "\x7f": "backspace",
    "\b": "backspace",
    " ": "space",
    "\r": "enter",
    "\n": "enter",
}


class Keyboard:
    def __init__(self) -> None:
        self._typed = ConsoleKeys().typed if sys.platform == "win32" else _typed
        self._pending = ""
        self._typed_at_s = 0.0
        self._pasting = False

    def read(self) -> list[str]:
        """The keys pressed since the last call. Never blocks."""
        typed = self._typed()
        if not (typed or self._pending or self._pasting):  # as in nearly every poll
            return []
        return self.decode(typed, time.monotonic())

    def decode(self, typed: str, now_s: float) -> list[str]:
        """Pasted text is dropped: as keys, it would mute, record and save at random."""
        if now_s - self._typed_at_s > PASTE_PATIENCE_S and not typed:
            self._pasting = False
        if typed:
            self._typed_at_s = now_s
        text, self._pending = self._pending + typed, ""
        if unfinished := _UNFINISHED.search(text):
            if now_s - self._typed_at_s < ESCAPE_PATIENCE_S:
                text, self._pending = text[: unfinished.start()], unfinished[0]
            else:
                text = text[: unfinished.start() + 1]
        keys = []
        for key in _KEY.findall(text):
            if key in (PASTE_START, PASTE_END):
                self._pasting = key == PASTE_START
            elif not self._pasting:
                keys.append(_NAMES.get(key, key if len(key) == 1 else key.lower()))
        return keys


def _typed() -> str:
    if sys.platform != "win32":
        with suppress(OSError):  # the terminal has hung up
            # A background job that reads is stopped, and the sound with it.
            if select.select([0], [], [], 0)[0] and os.tcgetpgrp(0) == os.getpgrp():
                # Ctrl-C can throw the key away before the read. Standard input would then block,
                # and cannot be made not to, as the shell and standard output share its flags.
                with io.FileIO(os.open(os.ctermid(), os.O_RDONLY | os.O_NONBLOCK)) as terminal:
                    return (terminal.read(1024) or b"").decode(errors="ignore")
    return ""
