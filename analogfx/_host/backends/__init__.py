"""The drivers that can call the engine, each behind `Backend`."""

from ..._errors import UsageError
from .base import Backend, Request
from .jack.backend import JackBackend
from .jack.cards import MissingCardError
from .jack.library import NoServerError
from .null import NullBackend
from .portaudio.backend import PortAudioBackend

__all__ = ["Backend", "Request", "open_backend"]


def open_backend(name: str, request: Request) -> Backend:
    """The back end that --backend names. `auto` never means null: silence would be a surprise."""
    if name == "null":
        return NullBackend(request)
    # Only PortAudio numbers its devices.
    numbered = any(text.strip().isdecimal() for text in (request.input or "", request.output or ""))
    if name == "jack" or (name == "auto" and (not numbered or not request.connect)):
        try:
            return JackBackend(request)
        except (NoServerError, MissingCardError):
            # Whoever asks for no connections must not be put straight onto the loudspeakers.
            if name == "jack" or not request.connect:
                raise
    if not request.connect:
        raise UsageError("PortAudio always connects: leave out --no-connect, or use JACK.")
    return PortAudioBackend(request)
