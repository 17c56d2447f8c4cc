"""PortAudio's streams, from opening to closing. Only `running` may be used off its thread."""

import time
from collections.abc import Callable
from typing import Any

from ...._native import ffi
from ...errand import Errand
from ..addresses import address_of
from . import library

LAST_BLOCK_PATIENCE_S = 0.5
PYTHON_TYPES = {"input": "RawInputStream", "output": "RawOutputStream", "duplex": "RawStream"}


class Streams:
    def __init__(self, sounddevice: Any) -> None:
        self._sounddevice = sounddevice
        self._open: list[Any] = []
        self._in_python = self._closing = self._active = False
        self._look: Errand[None] | None = None

    @property
    def running(self) -> bool:
        """As of the last look, so that it never waits for PortAudio."""
        if self._active and (self._look is None or self._look.wait()):
            self._look = Errand(self._note_activity, library.THREAD)
        return self._active

    @property
    def latencies_s(self) -> list[float]:
        """As the driver reports them, with the output's first."""
        reports = [stream.latency for stream in self._open]
        return list(reversed(reports[0])) if isinstance(reports[0], tuple) else reports

    def open_native(self, kind: str, settings: dict[str, Any], name: str, argument: Any) -> bool:
        """With the C callback of that name. False if this version of sounddevice cannot."""
        try:
            stream = self._sounddevice._StreamBase(
                kind=kind,
                callback=address_of(name),
                userdata=ffi.cast("void *", argument),
                wrap_callback=None,
                **settings,
            )
        except (AttributeError, TypeError):  # it rests on sounddevice's private names
            return False
        self._open.append(stream)
        return True

    def open_python(self, kind: str, settings: dict[str, Any], play: Callable[..., None]) -> None:
        def callback(*block: Any) -> None:
            play(*block)
            if self._closing:
                raise self._sounddevice.CallbackStop

        self._in_python = True
        stream_type = getattr(self._sounddevice, PYTHON_TYPES[kind])
        self._open.append(stream_type(callback=callback, **settings))

    def start(self) -> None:
        for stream in self._open:
            stream.start()
        self._active = True

    def close(self, on_alsa: bool) -> None:
        """A stop can wait for ever on an unplugged ALSA card, so there a stream is aborted.

        That cancels its thread, which is safe only if it runs no Python. So a Python callback is
        first left to end its own stream: one that does not is no longer being called.
        """
        self._closing, self._active = True, False
        for stream in self._open:
            if on_alsa and not (self._in_python and self._ends_itself(stream)):
                stream.abort()
            else:
                stream.stop()
            stream.close()

    def _ends_itself(self, stream: Any) -> bool:
        deadline_s = (
            time.monotonic() + LAST_BLOCK_PATIENCE_S + 2 * stream.blocksize / stream.samplerate
        )
        while self._is_active(stream):
            if time.monotonic() > deadline_s:
                return False
            time.sleep(0.005)
        return True

    def _note_activity(self) -> None:
        self._active = all(map(self._is_active, self._open))

    def _is_active(self, stream: Any) -> bool:
        try:
            return bool(stream.active)
        except self._sounddevice.PortAudioError:
            return False
