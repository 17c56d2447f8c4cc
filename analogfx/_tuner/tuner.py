"""Listens on a thread of its own, so that neither the audio nor a footswitch waits for it."""

import threading
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .needle import Needle
from .notes import USUAL_REFERENCE_HZ, Note
from .partials import WINDOW_S
from .pitch import find_pitch_hz

HOP_S = 0.04


class Input(Protocol):
    """What the tuner needs of an engine."""

    @property
    def sample_rate_hz(self) -> float: ...
    def latest_input(self, seconds: float) -> NDArray[np.float32]: ...


class Tuner:
    """For the main thread only. It costs nothing while it has no input."""

    def __init__(self) -> None:
        self.reference_hz = USUAL_REFERENCE_HZ
        self._listener: _Listener | None = None

    def listen_to(self, source: Input | None) -> None:
        """Start afresh, or with None stop. Never waits."""
        if self._listener:
            self._listener.stopping.set()
        self._listener = _Listener(source) if source else None

    @property
    def note(self) -> Note | None:
        pitch_hz = self._listener.pitch_hz if self._listener else None
        return Note.nearest(pitch_hz, self.reference_hz) if pitch_hz else None


class _Listener:
    def __init__(self, source: Input) -> None:
        self.pitch_hz: float | None = None
        self.stopping = threading.Event()
        threading.Thread(target=self._listen, args=[source], daemon=True).start()

    def _listen(self, source: Input) -> None:
        needle = Needle()
        while not self.stopping.wait(HOP_S):
            audio = source.latest_input(WINDOW_S).astype(np.float64)
            loudest = audio[:, np.argmax(audio.var(axis=0))]  # two channels could cancel in a sum
            self.pitch_hz = needle.follow(find_pitch_hz(loudest, source.sample_rate_hz))
