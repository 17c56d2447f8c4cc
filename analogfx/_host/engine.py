"""The C engine, as the control thread sees it."""

import threading
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._chain import Change, Processor, widens
from .._meters import Level
from .._native import ffi, lib
from .ring import Ring

MAX_LIVE_CHANNELS: int = lib.AFX_LIVE_CHANNELS
STALLED_POLLS = 75
"""Polls without a block before a stream counts as dead. Not seconds: Ctrl-Z stops both sides."""


@dataclass(frozen=True)
class Wiring:
    """How a driver's buffers meet the chain."""

    inputs: tuple[int, ...]
    """The driver's channel for each of the chain's, from 0. Empty if there is no input."""
    output_width: int
    sockets: tuple[int, ...] = field(default=(), kw_only=True)
    """The device's socket, from 0, on each of the driver's input channels, played or not.

    Left out, they are the device's first, up to the highest of `inputs`.
    """
    outputs: tuple[int, ...] = field(default=(), kw_only=True)
    """The channel of an interleaved output for each of `output_width`. Left out, the first."""
    output_sockets: int = field(default=0, kw_only=True)
    """The channels in that output, silent but for `outputs`. Left out, up to their highest."""

    def __post_init__(self) -> None:
        if not self.outputs:
            object.__setattr__(self, "outputs", tuple(range(self.output_width)))
        if not self.output_sockets:
            object.__setattr__(self, "output_sockets", max(self.outputs, default=-1) + 1)
        if not self.sockets:
            object.__setattr__(self, "sockets", tuple(range(max(self.inputs, default=-1) + 1)))

    @property
    def input_width(self) -> int:
        return len(self.sockets)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The meters since the last reading, and the totals since the start."""

    sockets: dict[int, Level]
    """By the device's socket, from 0, and before the trim."""
    inputs: tuple[Level, ...]
    outputs: tuple[Level, ...]
    reduction_db: dict[str, float]
    unconverged: int
    frames: int
    busy_s: float
    clipped_samples: int
    dropouts: int
    block_frames: int
    finished: bool


class Engine:
    """Owns all that the audio thread touches. Any thread may call its methods, but only one `poll`.

    A back end passes `handle` to `afx_engine_process`, and holds on to the Engine meanwhile.
    Once a chain is here, change it only through `set`: the audio thread is using it.
    """

    def __init__(
        self,
        chain: Processor,
        wiring: Wiring,
        playback: Ring | None = None,
        returns: Ring | None = None,
        monitor: Ring | None = None,
    ) -> None:
        """`playback` takes the input's place. `returns` gets the input that it displaced.

        `monitor` gets the output, in the chain's `output_channels`, whenever it has room.
        """
        config = {
            "sample_rate_hz": chain.sample_rate_hz,
            "input_width": wiring.input_width,
            "output_width": wiring.output_width,
            "inputs": wiring.inputs,
            "output_sockets": wiring.output_sockets,
            "outputs": wiring.outputs[:MAX_LIVE_CHANNELS],
            "playback": playback.handle if playback else ffi.NULL,
            "returns": returns.handle if returns else ffi.NULL,
            "monitor": monitor.handle if monitor else ffi.NULL,
        }
        handle = lib.afx_engine_new(ffi.new("afx_engine_config *", config), chain.handle)
        if handle == ffi.NULL:
            raise ValueError(f"The engine cannot run {chain.channels} channels with {wiring}.")
        self.handle = ffi.gc(handle, lib.afx_engine_free)
        self.wiring = wiring
        # C borrows these, each chain until retired and each tap until closed.
        self._rings = playback, returns, monitor
        self._chains = [chain]
        self._taps: list[Ring] = []
        self._backlog: deque[Any] = deque()
        self._lock = threading.RLock()  # over those three; the audio thread knows nothing of it
        self.is_stereo = chain.channels == 2 or widens(chain.effects)
        """Whether any chain that it has played or may play has two channels that can differ."""

    @property
    def chain(self) -> Processor:
        """The newest chain: the one that `set` reaches."""
        return self._chains[-1]

    @property
    def sample_rate_hz(self) -> float:
        return self.chain.sample_rate_hz

    @property
    def heard_channels(self) -> int:
        """How many channels of output are worth a meter, or a place in a recording."""
        return self.chain.output_channels if self.is_stereo else 1

    def set(self, changes: Iterable[Change]) -> None:
        """Move controls, as `Processor.retune` asks."""
        for change in changes:
            self._post(verb=lib.AFX_SET, **change._asdict())

    def warm(self, chain: Processor, frames: int) -> int:
        """Run a new chain on the latest input, up to a second of it. That takes a while.

        Returns the frame that it has heard up to.
        """
        if _format_of(chain) != _format_of(self.chain):
            raise ValueError("A new chain must have the rate and channels of the old one.")
        frame: int = lib.afx_engine_warm(self.handle, chain.handle, frames)
        chain.take_peak_reduction_db()  # what it did unheard is not for the meters
        chain.take_unconverged()
        return frame

    def latest_input(self, seconds: float) -> NDArray[np.float32]:
        """Up to a second, after the trim, shaped (frames, channels). Silent before the start."""
        audio = np.zeros((round(seconds * self.sample_rate_hz), self.chain.channels), np.float32)
        lib.afx_engine_latest_input(self.handle, ffi.from_buffer("float[]", audio), len(audio))
        return audio

    def recall(self, frame: int, frames: int) -> tuple[NDArray[np.float32], int] | None:
        """Input from that frame on, or from a second ago if that is later; and the next frame.

        None until there is so much of it.
        """
        audio = np.empty((frames, self.chain.channels), np.float32)
        end = lib.afx_engine_recall(self.handle, frame, ffi.from_buffer("float[]", audio), frames)
        return (audio, end) if end else None

    def replace(self, chain: Processor, frame: int | None = None) -> None:
        """Crossfade to a chain that `warm` has brought up to `frame`; or, with none, warm it here.

        If several arrive during one crossfade, only the last is heard.
        """
        if frame is None:
            frame = self.warm(chain, round(chain.sample_rate_hz))
        if widens(chain.effects):
            self.is_stereo = True
        with self._lock:
            self._chains.append(chain)
            self._post(verb=lib.AFX_REPLACE, chain=chain.handle, frame=frame)

    def tap(self, ring: Ring | None) -> None:
        """Copy frames to a new ring, or stop: one or two channels of output, then the input."""
        if not ring:
            self._post(verb=lib.AFX_TAP, ring=ffi.NULL)
            return
        wet_channels = ring.channels - self.chain.channels
        if not 1 <= wet_channels <= self.chain.output_channels:
            raise ValueError("A tap must have room for the output and the input.")
        with self._lock:
            self._taps.append(ring)
            self._post(verb=lib.AFX_TAP, ring=ring.handle, value=wet_channels)

    def choose_sockets(self, sockets: tuple[int, ...]) -> None:
        """Crossfade to others of the wiring's sockets, one for each channel of the chain."""
        if len(sockets) != self.chain.channels or not set(sockets) <= set(self.wiring.sockets):
            raise ValueError(f"The engine cannot play the sockets {sockets} with {self.wiring}.")
        self._post(verb=lib.AFX_INPUTS, inputs=[self.wiring.sockets.index(n) for n in sockets])

    def trim(self, gain_db: float) -> None:
        """Glide to a gain that comes before the input meter, the chain, bypass and any tap."""
        self._post(verb=lib.AFX_TRIM, value=10 ** (gain_db / 20))

    def bypass(self, on: bool) -> None:
        self._post(verb=lib.AFX_BYPASS, value=on)

    def set_mono(self, on: bool) -> None:
        """Whether every output carries the mean of left and right."""
        lib.afx_engine_set_mono(self.handle, on)

    def mute(self, on: bool) -> None:
        self._post(verb=lib.AFX_MUTE, value=on)

    def stop(self, after_frames: int = 0) -> None:
        """Fade out for good, once that many frames have played since the start."""
        self._post(verb=lib.AFX_STOP, frame=min(after_frames, 2**64 - 1))

    def poll(self) -> Reading:
        """Read the meters, free retired chains and send what did not fit. Call it often."""
        self._send_backlog()
        self._free_retired()
        raw = lib.afx_engine_take_reading(self.handle)
        chain = self.chain
        metered = zip(self.wiring.sockets, raw.sockets, strict=False)
        return Reading(
            sockets={socket: Level(level.peak, level.rms) for socket, level in metered},
            inputs=_levels(raw.input, chain.channels),
            outputs=_levels(raw.output, self.heard_channels),
            reduction_db=chain.take_peak_reduction_db(),
            unconverged=sum(chain.take_unconverged().values()),
            frames=raw.frames,
            busy_s=raw.busy_ns / 1e9,
            clipped_samples=raw.clipped_samples,
            dropouts=raw.dropouts,
            block_frames=raw.block_frames,
            finished=raw.finished,
        )

    def _free_retired(self) -> None:
        with self._lock:
            while (retired := lib.afx_engine_take_retired(self.handle)) != ffi.NULL:
                self._chains = [chain for chain in self._chains if chain.handle != retired]
            self._taps = [ring for ring in self._taps if not ring.closed]

    def _post(self, **command: object) -> None:
        self._backlog.append(ffi.new("afx_command *", command))
        self._send_backlog()

    def _send_backlog(self) -> None:
        with self._lock:
            while self._backlog and lib.afx_engine_post(self.handle, self._backlog[0]):
                self._backlog.popleft()


def _format_of(chain: Processor) -> tuple[float, int, int]:
    return chain.sample_rate_hz, chain.channels, chain.output_channels


def _levels(raw: Any, channels: int) -> tuple[Level, ...]:
    return tuple(Level(raw[c].peak, raw[c].rms) for c in range(channels))
