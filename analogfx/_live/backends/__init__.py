"""The drivers that can call the engine: one file each, behind `Backend`."""

from .base import Backend, Request
from .null import NullBackend
from .portaudio import PortAudioBackend

__all__ = ["Backend", "Request", "open_backend"]


def open_backend(name: str, request: Request) -> Backend:
    """The back end that --backend names. `auto` never means null: silence would be a surprise."""
    if name == "null":
        return NullBackend(request)
    return PortAudioBackend(request)
