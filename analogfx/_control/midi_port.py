"""A MIDI input of the operating system, through python-rtmidi."""

import time
from contextlib import suppress
from typing import Any, Self

from .._errors import RunError, UsageError
from .._live.portaudio_library import hushed
from .._text import printable

CLIENT = "analogfx-midi"
QUEUE_MESSAGES = 4096
RESCAN_S = 1.0


class MidiPort:
    """The one input whose name holds `wanted`. Unplugged, it is opened again when it returns."""

    def __init__(self, wanted: str) -> None:
        self._wanted = wanted
        self._rtmidi = _import_rtmidi()
        self._input: Any = None
        self._name: str | None = None
        self._rescan_s = 0.0

    def __enter__(self) -> Self:
        systems = self._open_systems()
        try:
            names = [name for system in systems for name in system.get_ports()]
            name = self._choose(names)
            self._input = next(system for system in systems if name in system.get_ports())
            self._open(name)
        except (self._rtmidi.RtMidiError, StopIteration, ValueError) as error:
            self._input = None
            if isinstance(error, UsageError):
                raise
            raise RunError(
                printable(f'Could not open the MIDI input "{self._wanted}". {error}')
            ) from None
        finally:
            for system in systems:
                if system is not self._input:
                    system.delete()
        return self

    def __exit__(self, *exception: object) -> None:
        with hushed():
            self._input.delete()

    def read(self) -> list[bytes]:
        """The messages since the last call."""
        messages: list[bytes] = []
        while len(messages) < QUEUE_MESSAGES and (event := self._input.get_message()):
            messages.append(bytes(event[0]))
        return messages

    def rescan(self) -> str | None:
        """Follow the input as it is unplugged and plugged in. Returns the news, if any."""
        if time.monotonic() < self._rescan_s:
            return None
        self._rescan_s = time.monotonic() + RESCAN_S
        with suppress(self._rtmidi.RtMidiError, ValueError):  # it left again; try next time
            names = self._input.get_ports()
            if self._name is not None and self._name not in names:
                gone, self._name = self._name, None
                self._input.close_port()
                return f'The MIDI input "{gone}" has gone. Waiting for it to return.'
            if self._name is None:
                self._open(self._choose(names))
                return f'The MIDI input "{self._name}" is back.'
        return None

    def _open(self, name: str) -> None:
        self._input.open_port(self._input.get_ports().index(name), "midi_in")
        self._name = name

    def _choose(self, names: list[str]) -> str:
        wanted = self._wanted.casefold()
        matches = [name for name in names if wanted == name.casefold()]
        matches = matches or [name for name in names if wanted in name.casefold()]
        if len(matches) == 1:
            return matches[0]
        problem = "Several MIDI inputs match" if matches else "There is no MIDI input"
        listing = ", ".join(f'"{name}"' for name in matches or names)
        advice = f"Choose from: {listing}." if names else "None is plugged in."
        raise UsageError(printable(f'{problem} "{self._wanted}". {advice}'))

    def _open_systems(self) -> list[Any]:
        """A client of each MIDI system that answers: ALSA and JACK, on Linux."""
        systems = []
        for api in self._rtmidi.get_compiled_api():
            with hushed(), suppress(self._rtmidi.RtMidiError):
                systems.append(self._rtmidi.MidiIn(api, CLIENT, QUEUE_MESSAGES))
        if not systems:
            raise RunError(
                "--midi found no MIDI sequencer and no JACK server. "
                "On Linux, load ALSA's sequencer with: sudo modprobe snd-seq"
            )
        return systems


def _import_rtmidi() -> Any:
    try:
        import rtmidi
    except ImportError as error:
        raise RunError(
            f"--midi needs python-rtmidi ({error}). Install it with: pip install python-rtmidi"
        ) from None
    return rtmidi
