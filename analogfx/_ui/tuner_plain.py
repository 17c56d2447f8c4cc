"""The tuner for logs and pipes."""

import math

from .._tuner import Note

INTERVAL_S = 0.25


class TunerLines:
    """A line for each new note at once, and a few a second while it lasts."""

    def __init__(self) -> None:
        self._name = ""
        self._printed_s = -math.inf

    def line(self, note: Note | None, now_s: float) -> str:
        """Empty if there is nothing to print."""
        if note is None or (note.name == self._name and now_s - self._printed_s < INTERVAL_S):
            return ""
        self._name, self._printed_s = note.name, now_s
        return str(note)
