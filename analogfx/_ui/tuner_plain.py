"""The tuner for logs and pipes."""

import math
import sys
from typing import TextIO

from .._text import printable
from .route import socket_advice
from .status import Status

INTERVAL_S = 0.25


class PlainTuner:
    """A line for each new note at once, and a few a second while it lasts."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._name = ""
        self._printed_s = -math.inf
        self._news: list[str] = []

    def show(self, status: Status) -> None:
        """News goes to standard error, so that a script reads nothing but notes."""
        news = [status.waiting, status.error, status.message, socket_advice(status)]
        for text in news:
            if text and text not in self._news:
                print(printable(text), file=sys.stderr)
        self._news = news
        self.show_note(status)

    def show_note(self, status: Status) -> None:
        note = status.note
        if note and (note.name != self._name or status.seconds - self._printed_s >= INTERVAL_S):
            self._name, self._printed_s = note.name, status.seconds
            self._stream.write(f"{note}\n")

    def report(self) -> None:
        """Nothing is ever held back."""
