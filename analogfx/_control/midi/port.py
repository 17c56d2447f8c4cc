"""The input source behind `--midi PORT`: a MIDI input of the operating system."""

import json
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, Self

from ..._errors import RunError, UsageError
from ..._extras import how_to_install
from ..._host.errand import CLOSING_PATIENCE_S, OPENING_PATIENCE_S, Errand
from ..._programs import APART
from ..._text import printable
from ..desk import Desk
from . import reader as midi_reader

RTMIDI_WHEELS_UP_TO = (3, 12)


class MidiPort:
    """The one input whose name holds `wanted`. Unplugged, it is opened again when it returns.

    With `wait`, it need not be there at the start. `take` gives its messages, and `poll` its news.
    """

    def __init__(self, wanted: str, wait: bool = False) -> None:
        self._wanted, self._wait = wanted, wait
        self._news = self._fault = ""
        self._was_open = self._audio_was_away = self._playing = False

    def __enter__(self) -> Self:
        self._reader = _Reader(self._wanted)
        try:
            self._check_first_report()
        except BaseException:
            self._reader.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._reader.close()

    def poll(self, desk: Desk) -> None:
        # python-rtmidi cannot tell that its JACK server has been restarted, but the audio can.
        audio_is_away = desk.engine is None
        if self._audio_was_away and not audio_is_away:
            Errand(self._reader.close)
            self._reader = _Reader(self._wanted)
        self._audio_was_away = audio_is_away
        if self._news:
            desk.say(self._news)
            self._news = ""

    def take(self) -> list[bytes]:
        messages = []
        for _ in range(self._reader.reports.qsize()):
            kind, content = self._reader.reports.get()
            if kind in ("midi", "unready") and not self._playing:
                continue  # Stale: it came while the sound card or its server was awaited.
            if kind == "midi":
                messages.append(bytes(content))
            else:
                self._note(kind, content)
        self._playing = True
        return messages

    def _check_first_report(self) -> None:
        try:
            kind, content = self._reader.reports.get(timeout=OPENING_PATIENCE_S)
        except Empty:
            kind, content = "unready", "got no answer from the MIDI system. Is JACK frozen?"
        if kind == "open":
            self._was_open = True
        elif self._wait and kind in ("absent", "unready"):
            self._news = f'There is no MIDI input "{self._wanted}" yet. Waiting for it.'
        elif kind in ("absent", "several"):
            raise UsageError(printable(self._choices(kind, content)))
        else:
            raise RunError(printable(f"--midi {content}"))

    def _note(self, kind: str, content: Any) -> None:
        if kind == "open":
            self._news = (
                f'The MIDI input "{content}" is {"back" if self._was_open else "connected"}.'
            )
            self._was_open, self._fault = True, ""
        elif kind == "gone":
            self._news = f'The MIDI input "{content}" has gone. Waiting for it to return.'
        elif kind != "absent" and content != self._fault:  # it repeats with each try
            self._fault = content
            self._news = self._choices(kind, content) if kind == "several" else f"--midi {content}"

    def _choices(self, kind: str, names: list[str]) -> str:
        listing = ", ".join(f'"{name}"' for name in names)
        advice = f"Choose from: {listing}." if names else "None is plugged in."
        if kind == "several":
            return f'Several MIDI inputs match "{self._wanted}". {advice}'
        return f'There is no MIDI input "{self._wanted}". {advice} To start without it, add --wait.'


class _Reader:
    """A running reader.py, and what it has printed."""

    def __init__(self, wanted: str) -> None:
        self.reports: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", midi_reader.__file__, wanted],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # where ALSA and JACK print their own complaints
            **APART,  # so that it leaves JACK properly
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
                    if kind == "missing":
                        kind, content = "fault", _needs_rtmidi(content)
                    self.reports.put((kind, content))
        self.reports.put(("fault", "has stopped reading its input."))


def _needs_rtmidi(reason: str) -> str:
    trouble = ""
    if sys.version_info[:2] > RTMIDI_WHEELS_UP_TO:
        python = "Python {}.{}".format(*RTMIDI_WHEELS_UP_TO)
        headers = " and the headers of ALSA and JACK" if sys.platform == "linux" else ""
        trouble = (
            f"Its version 1.5.8 has no wheel after {python}, so either install analogfx under "
            f"{python}, or have a C++ compiler{headers} ready. "
        )
    return f"needs python-rtmidi ({reason}). {trouble}{how_to_install('python-rtmidi')}"
