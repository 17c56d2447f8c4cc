"""Loading PortAudio, calling it and letting go of it, none of which can be taken for granted.

Every call is made on one thread, as WASAPI and ASIO set COM up only on the thread that starts
PortAudio. While a call hangs, each later one fails when its patience is over, and is not made.
Only a `release` keeps its place, so that all is well again if the driver does answer in the end.
"""

import atexit
import itertools
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from ...._errors import RunError, UsageError
from ...errand import CLOSING_PATIENCE_S, Errand, Runner, patiently

INSTALL_COMMANDS = {
    "apt": "sudo apt install libportaudio2",
    "dnf": "sudo dnf install portaudio",
    "pacman": "sudo pacman -S portaudio",
    "zypper": "sudo zypper install libportaudio2",
    "apk": "sudo apk add portaudio",
    "brew": "brew install portaudio",
}

NO_ANSWER = "PortAudio does not answer. Is a driver or a JACK server stuck?"
THREAD = Runner("portaudio")

T = TypeVar("T")

_loads = itertools.count()


def ask(call: Callable[[], T], complaint: str) -> T:
    """The result of a call on PortAudio's thread, or a RunError if it takes far too long."""
    with hushed():
        return patiently(call, complaint, THREAD)


def load(asio: bool = False) -> Any:
    """The sounddevice module, with PortAudio started and its list of devices made.

    `asio` counts only at the first load. It is not the rule, as it wakes every ASIO driver.
    """
    if asio:
        if sys.platform != "win32":
            raise UsageError("ASIO is only on Windows. Here the usual driver is as direct.")
        os.environ["SD_ENABLE_ASIO"] = "1"
    started: list[Any] = []
    try:
        ask(lambda: started.append(_start()), NO_ANSWER)
    except BaseException:
        Errand(lambda: started and started[0]._terminate(), THREAD)  # should it start after all
        raise
    return started[0]


def _start() -> Any:
    try:
        import sounddevice

        # PortAudio counts its users, and each `release` takes one off. The import counts the first.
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


def release(sounddevice: Any, close_streams: Callable[[], None] = lambda: None) -> None:
    """Close the streams and stop PortAudio, so that the next `load` looks for devices afresh.

    Once its JACK server has died, PortAudio never returns from these calls. They are then left
    behind, and keep alive whatever `close_streams` refers to, in case a stream should wake up.
    """

    def shut_down() -> None:
        close_streams()
        with suppress(sounddevice.PortAudioError):
            sounddevice._terminate()

    with hushed():
        Errand(shut_down, THREAD).wait(CLOSING_PATIENCE_S)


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
