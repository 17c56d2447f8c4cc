"""The display in a terminal. It sends only the lines that changed."""

import math
import os
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, TextIO

from rich.console import COLOR_SYSTEMS, Console

from .dashboard import Dashboard
from .lines import Line
from .output import encoding_of
from .screen import Screen
from .status import Status
from .theme import Theme
from .tuner_screen import tuner_frame

REPAINT_S = 1.0
"""Audio libraries print to the terminal unasked, so everything is sent again now and then."""


def theme_for(stream: TextIO) -> Theme:
    # A Windows console that obeys escape codes has every colour, whatever Rich saw before it did.
    system: Literal["auto", "truecolor"] = "truecolor" if sys.platform == "win32" else "auto"
    console = Console(file=stream, force_terminal=True, color_system=system)
    colours = None if console.no_color else COLOR_SYSTEMS.get(console.color_system or "")
    theme = Theme(colours, encoding_of(stream))
    if sys.platform == "win32" and not ("WT_SESSION" in os.environ or "TERM_PROGRAM" in os.environ):
        theme.glyphs = replace(theme.glyphs, braille=False, rising="")  # its old fonts lack them
    return theme


class LiveDisplay:
    def __init__(
        self, stream: TextIO, screen: Screen, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._stream, self._screen, self._clock = stream, screen, clock
        self._theme = theme_for(stream)
        self._dashboard = Dashboard(self._theme)
        self._shown: list[Line] = []
        self._size = (0, 0)
        self._repainted_s = -math.inf

    def show(self, status: Status) -> None:
        now_s, size = self._clock(), self._screen.size()
        if status.tuning and not (status.helping or status.card):
            lines = tuner_frame(self._theme, status, *size)
        else:
            lines = self._dashboard.frame(status, now_s, *size)
        if not self._screen.taken:  # Since Ctrl-Z.
            if self._screen.in_background():
                return
            self._screen.take()
            self._repainted_s = -math.inf
        if self._screen.behind:  # Whole frames are dropped, so the next one's changes still fit.
            return
        if size != self._size or now_s - self._repainted_s >= REPAINT_S:
            self._shown, self._size, self._repainted_s = [[]] * len(lines), size, now_s
        changes = [
            f"\x1b[{row + 1}H{self._theme.escaped(line)}"
            for row, line in enumerate(lines)
            if line != self._shown[row]
        ]
        self._shown = lines
        if changes:
            self._stream.write("".join(changes))
