"""The drivers that can call the engine, each behind `Backend`."""

import sys
from contextlib import suppress
from dataclasses import replace

from ..._errors import RunError, UsageError
from .base import Backend, Request
from .jack.backend import JackBackend
from .jack.cards import MissingCardError
from .jack.library import NoServerError, jackd_is_running, unannounced_pipewire, under_pw_jack
from .null import NullBackend
from .plugin.backend import NoPlugInError, PlugInBackend
from .portaudio.backend import PortAudioBackend

__all__ = ["Backend", "Request", "open_backend"]


def open_backend(name: str, request: Request) -> Backend:
    """The back end that --backend names. `auto` never means null: silence would be a surprise."""
    if request.virtual_mic and jackd_is_running() and not under_pw_jack():
        raise RunError("--virtual-mic is made in PipeWire, but jackd is running. Stop jackd.")
    if name == "null":
        return NullBackend(request)
    if request.exclusive:
        if sys.platform != "win32":
            raise UsageError("--exclusive is only for Windows. Leave it out.")
        if name not in ("auto", "portaudio"):
            raise UsageError(
                f"--exclusive is a mode of WASAPI. Leave it out with --backend {name}."
            )
        name = "portaudio"
    if name == "jack":
        return JackBackend(request)
    if name == "auto":
        return _open_best(request)
    if not request.connect:
        raise UsageError("PortAudio always connects: leave out --no-connect, or use JACK.")
    return PortAudioBackend(replace(request, asio=name == "asio"))


def _open_best(request: Request) -> Backend:
    if not request.connect or request.virtual_mic:
        return _join_server(request)  # PortAudio would go straight onto the loudspeakers
    names = [name for name in (request.input, request.output) if name is not None]
    if any(name.strip().isdecimal() for name in names):
        return PortAudioBackend(request)  # only it numbers its devices
    try:
        return _join_server(request)
    except NoServerError:
        pass
    except (MissingCardError, NoPlugInError):
        if names:
            with suppress(UsageError):  # they may be PortAudio's own
                return PortAudioBackend(request)
        raise
    return PortAudioBackend(request)


def _join_server(request: Request) -> Backend:
    graph = unannounced_pipewire()
    if graph is None:
        return JackBackend(request)
    needs_server = request.wait or request.virtual_mic or not request.connect
    if not (needs_server or graph.devices("input") or graph.devices("output")):
        with suppress(RunError, UsageError):  # it may be there only for video, beside PulseAudio
            return PortAudioBackend(request)
    if request.rate_hz not in (None, graph.rate_hz):
        with suppress(NoPlugInError):  # it resamples, which the JACK library cannot
            return PlugInBackend(request)
    with suppress(NoServerError):
        return JackBackend(request)
    return PlugInBackend(request)
