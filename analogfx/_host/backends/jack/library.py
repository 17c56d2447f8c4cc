"""Loads libjack, jackd's or PipeWire's, and sets it up for a client that must never stop."""

import ctypes.util
import importlib.util
import os
import socket
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ...._errors import RunError
from ..pipewire.client import add_properties
from ..pipewire.connection import look_once
from ..pipewire.graph import Graph
from ..pipewire.library import module_folder

UNLOCKED_CALLBACKS = "jack.locked-process = false"
"""PipeWire otherwise holds one lock around every callback. It then skips a block that comes during
the latency callback, and version 0.3.65 deadlocks if another notification does. Ours need no lock.
"""
INSTALL = (
    "On Debian, PipeWire needs: sudo apt install pipewire-jack"
    if sys.platform == "linux"
    else "To play without it, leave out --backend jack and --no-connect."
)
NO_SERVER = f"No JACK server is running. Start one. {INSTALL}"
JACKD_SOCKETS = ("/dev/shm/jack_{name}_{user}_0", "/dev/shm/jack-{user}/{name}/jack_0")
"""Of jackd2, and of jackd1."""


class NoServerError(RunError):
    """JACK is not installed, or not running."""


def load_jack() -> Any:
    """JACK-Client, around the library of the server that runs. jackd goes before PipeWire."""
    path = _pipewires_libjack() if unannounced_pipewire() else None
    try:
        jack = _import_around(path) if path else importlib.import_module("jack")
    except OSError as error:
        instead = " (or else jackd2)" if sys.platform == "linux" else ""
        raise NoServerError(f"JACK is not installed. {INSTALL}{instead}") from error
    # Its failures also raise, and its remarks would be printed over the meters.
    jack.set_error_function(_ignore)
    jack.set_info_function(_ignore)
    add_properties(UNLOCKED_CALLBACKS)
    return jack


def is_pipewires(jack: Any) -> bool:
    return "PipeWire" in (jack.version_string() or "")


def unannounced_pipewire() -> Graph | None:
    """The running PipeWire, unless the user has chosen a library by `pw-jack` or by jackd."""
    return None if under_pw_jack() or jackd_is_running() else look_once()


def under_pw_jack() -> bool:
    return "pipewire-0.3/jack" in os.environ.get("LD_LIBRARY_PATH", "")


def jackd_is_running() -> bool:
    """Asked without libjack, which would be the wrong one if the answer is no."""
    if sys.platform != "linux":
        return False
    name = os.environ.get("JACK_DEFAULT_SERVER", "default")
    for path in JACKD_SOCKETS:
        with suppress(OSError), socket.socket(socket.AF_UNIX) as probe:
            probe.setblocking(False)
            with suppress(BlockingIOError):  # it is there, but stuck
                probe.connect(path.format(name=name, user=os.getuid()))
            return True
    return False


def _pipewires_libjack() -> Path | None:
    """None if it is not installed, or is the system's own libjack, as on Arch."""
    path = module_folder() / "jack" / "libjack.so.0"
    return path if path.exists() else None


@cache
def _import_around(path: Path) -> Any:
    """A copy of the module. It takes no path, and looks only among the system's libraries."""
    spec = importlib.util.find_spec("jack")
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError("No module named 'jack'")
    jack, find_library = importlib.util.module_from_spec(spec), ctypes.util.find_library
    ctypes.util.find_library = lambda name: str(path) if name == "jack" else find_library(name)
    try:
        spec.loader.exec_module(jack)
    finally:
        ctypes.util.find_library = find_library
    return jack


def _ignore(message: str) -> None:
    pass
