"""The input source behind `--midi PORT`: a MIDI input of the operating system."""

import json
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, Self

from ..._errors import RunError, UsageError
from ..._host.errand import CLOSING_PATIENCE_S, OPENING_PATIENCE_S, Errand
from ..._text import printable
from ..desk import Desk
from . import reader as midi_reader
from .bindings import Midi


class PortMidi(Midi):
    """The one input whose name holds `wanted`. Unplugged, it is opened again when it returns."""

    def __init__(self, wanted: str) -> None:
        super().__init__(self._take)
        self._wanted = wanted
        self._news = self._fault = ""
        self._audio_was_away = False

    def __enter__(self) -> Self:
        self._reader = _Reader(self._wanted)
        try:
            self._wait_until_open()
        except BaseException:
            self._reader.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._reader.close()

    def poll(self, desk: Desk) -> None:
        # python-rtmidi cannot tell that its JACK server has been restarted, but the audio can.
        audio_is_away = not desk.has_engine
        if self._audio_was_away and not audio_is_away:
            Errand(self._reader.close)
            self._reader = _Reader(self._wanted)
        self._audio_was_away = audio_is_away
        super().poll(desk)
        if self._news:
            desk.say(self._news)
            self._news = ""

    def _wait_until_open(self) -> None:
        try:
            kind, content = self._reader.reports.get(timeout=OPENING_PATIENCE_S)
        except Empty:
            kind, content = "fault", "got no answer from the MIDI system. Is JACK frozen?"
        if kind == "unclear":
            several = midi_reader.matches(self._wanted, content)
            problem = "Several MIDI inputs match" if several else "There is no MIDI input"
            listing = ", ".join(f'"{name}"' for name in content)
            advice = f"Choose from: {listing}." if content else "None is plugged in."
            raise UsageError(printable(f'{problem} "{self._wanted}". {advice}'))
        if kind != "open":
            raise RunError(printable(f"--midi {content}"))

    def _take(self) -> list[bytes]:
        messages = []
        for _ in range(self._reader.reports.qsize()):
            kind, content = self._reader.reports.get()
            if kind == "midi":
                messages.append(bytes(content))
            elif kind == "gone":
                self._news = f'The MIDI input "{content}" has gone. Waiting for it to return.'
            elif kind == "open":
                self._news = f'The MIDI input "{content}" is back.'
            elif kind == "fault" and content != self._fault:  # it repeats with each try
                self._fault, self._news = content, f"--midi {content}"
        return messages


class _Reader:
    """A running reader.py, and what it has printed."""

    def __init__(self, wanted: str) -> None:
        self.reports: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", midi_reader.__file__, wanted],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # where ALSA and JACK print their own complaints
            start_new_session=True,  # out of reach of Ctrl-C, so that it leaves JACK properly
        )
        Errand(self._listen)

    def close(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(CLOSING_PATIENCE_S)
        self._process.kill()
        self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                with suppress(ValueError):  # a library's own chatter
                    kind, content = json.loads(line)
                    self.reports.put((kind, content))
        self.reports.put(("fault", "has stopped reading its input."))
