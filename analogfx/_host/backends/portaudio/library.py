"""Loading PortAudio and letting go of it, neither of which can be taken for granted."""

import atexit
import itertools
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ...._errors import RunError
from ...errand import CLOSING_PATIENCE_S, Errand, patiently

INSTALL_COMMANDS = {
    "apt": "sudo apt install libportaudio2",
    "dnf": "sudo dnf install portaudio",
    "pacman": "sudo pacman -S portaudio",
    "zypper": "sudo zypper install libportaudio2",
    "apk": "sudo apk add portaudio",
    "brew": "brew install portaudio",
}

_loads = itertools.count()


def load() -> Any:
    """The sounddevice module, with PortAudio started and its list of devices made."""
    with hushed():
        return patiently(_start, "PortAudio does not answer. Is a JACK server stuck?")


def _start() -> Any:
    try:
        import sounddevice

        # PortAudio counts its users. Each must be counted, or a `release` that was left behind
        # could stop it under the next. The import has counted the first.
        if next(_loads) or not sounddevice._initialized:
            sounddevice._initialize()
        atexit.unregister(sounddevice._exit_handler)  # `release` does its work, and cannot hang
    except OSError as error:
        manager = next(filter(shutil.which, INSTALL_COMMANDS), "apt")
        raise RunError(
            "PortAudio, the library that reaches the sound card, is missing. "
            f"Install it with: {INSTALL_COMMANDS[manager]}"
        ) from error
    except Exception as error:  # its PortAudioError has no name here if the import failed
        raise RunError(f"PortAudio could not start: {error}") from error
    return sounddevice


def release(
    sounddevice: Any, streams: Sequence[Any] = (), in_use: object = None, abort: bool = False
) -> None:
    """Close the streams and stop PortAudio, so that the next `load` looks for devices afresh.

    Once its JACK server has died, PortAudio never returns from these calls. They are then left
    behind on their thread, which keeps `in_use` alive in case a stream should wake up.
    `abort` ends the streams without waiting for their next block.
    """

    def shut_down(_: object = in_use) -> None:
        for stream in streams:
            if abort:
                stream.abort()
            else:
                stream.stop()
            stream.close()
        with suppress(sounddevice.PortAudioError):
            sounddevice._terminate()

    with hushed():
        Errand(shut_down).wait(CLOSING_PATIENCE_S)


@contextmanager
def hushed() -> Iterator[None]:
    """Drop what ALSA, JACK and PortAudio print on standard error. Their failures also raise."""
    if sys.stderr is None:  # closed, so descriptor 2 may be some other file by now
        yield
        return
    sys.stderr.flush()
    saved = os.dup(2)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(nowhere)
