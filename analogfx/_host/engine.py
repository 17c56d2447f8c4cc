"""The C engine, as the control thread sees it."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .._chain import Chain, Change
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

    @property
    def input_width(self) -> int:
        return max(self.inputs, default=-1) + 1


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The meters since the last reading, and the totals since the start."""

    inputs: tuple[Level, ...]
    outputs: tuple[Level, ...]
    reduction_db: dict[str, float]
    frames: int
    busy_s: float
    clipped_samples: int
    dropouts: int
    block_frames: int
    finished: bool


class Engine:
    """Owns all that the audio thread touches. Call its methods from one thread only.

    A back end passes `handle` to `afx_engine_process`, and holds on to the Engine meanwhile.
    Once a chain is here, change it only through `set`: the audio thread is using it.
    """

    def __init__(
        self,
        chain: Chain,
        wiring: Wiring,
        playback: Ring | None = None,
        returns: Ring | None = None,
    ) -> None:
        """`playback` takes the input's place. `returns` gets the input that it displaced."""
        config = {
            "sample_rate_hz": chain.sample_rate,
            "input_width": wiring.input_width,
            "output_width": wiring.output_width,
            "inputs": wiring.inputs,
            "playback": playback.handle if playback else ffi.NULL,
            "returns": returns.handle if returns else ffi.NULL,
        }
        handle = lib.afx_engine_new(ffi.new("afx_engine_config *", config), chain._handle)
        if handle == ffi.NULL:
            raise ValueError(f"The engine cannot run {chain.channels} channels with {wiring}.")
        self.handle = ffi.gc(handle, lib.afx_engine_free)
        # C borrows these, each chain until retired and each tap until closed.
        self._rings = playback, returns
        self._chains = [chain]
        self._taps: list[Ring] = []
        self._backlog: deque[Any] = deque()

    @property
    def chain(self) -> Chain:
        """The newest chain: the one that `set` reaches."""
        return self._chains[-1]

    def set(self, changes: Iterable[Change]) -> None:
        """Move controls, as `Chain._retune` asks."""
        for change in changes:
            self._post(verb=lib.AFX_SET, **change._asdict())

    def replace(self, chain: Chain) -> None:
        """Crossfade to a new chain of the same rate and channels.

        The chain first hears the last second of input, in this call, so that its compressors come
        in settled. If several arrive during one crossfade, only the last is heard.
        """
        if (chain.sample_rate, chain.channels) != (self.chain.sample_rate, self.chain.channels):
            raise ValueError("A new chain must have the rate and channels of the old one.")
        self._free_retired()
        frame = lib.afx_engine_warm(self.handle, chain._handle)
        chain._take_peak_reduction_db()  # what it did unheard is not for the meters
        self._chains.append(chain)
        self._post(verb=lib.AFX_REPLACE, chain=chain._handle, frame=frame)

    def tap(self, ring: Ring | None) -> None:
        """Copy frames to a new ring, or stop: the chain's channels of output, then of input."""
        if ring:
            if ring.channels != 2 * self.chain.channels:
                raise ValueError("A tap must have twice the chain's channels.")
            self._taps.append(ring)
        self._post(verb=lib.AFX_TAP, ring=ring.handle if ring else ffi.NULL)

    def bypass(self, on: bool) -> None:
        self._post(verb=lib.AFX_BYPASS, value=on)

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
        channels = range(self.chain.channels)
        return Reading(
            inputs=tuple(Level(raw.input[c].peak, raw.input[c].rms) for c in channels),
            outputs=tuple(Level(raw.output[c].peak, raw.output[c].rms) for c in channels),
            reduction_db=self.chain._take_peak_reduction_db(),
            frames=raw.frames,
            busy_s=raw.busy_ns / 1e9,
            clipped_samples=raw.clipped_samples,
            dropouts=raw.dropouts,
            block_frames=raw.block_frames,
            finished=raw.finished,
        )

    def _free_retired(self) -> None:
        while (retired := lib.afx_engine_take_retired(self.handle)) != ffi.NULL:
            self._chains = [chain for chain in self._chains if chain._handle != retired]
        self._taps = [ring for ring in self._taps if not ring.closed]

    def _post(self, **command: object) -> None:
        self._backlog.append(ffi.new("afx_command *", command))
        self._send_backlog()

    def _send_backlog(self) -> None:
        while self._backlog and lib.afx_engine_post(self.handle, self._backlog[0]):
            self._backlog.popleft()
