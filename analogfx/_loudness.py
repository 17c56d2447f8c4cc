"""Loudness and peaks of a stream (ITU-R BS.1770-4 and EBU R 128), in constant memory."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._native import ffi, lib

GATING_BLOCK_S = 0.4

# BS.1770 leaves out the LFE, and adds 1.5 dB for a speaker 60 to 120 degrees from the front.
_PLAIN, _SIDE, _LFE = 1.0, 1.41, 0.0
_SURROUND_WEIGHTS = {
    4: (_PLAIN, _PLAIN, _SIDE, _SIDE),
    5: (_PLAIN, _PLAIN, _PLAIN, _SIDE, _SIDE),
    6: (_PLAIN, _PLAIN, _PLAIN, _LFE, _SIDE, _SIDE),
    7: (_PLAIN, _PLAIN, _PLAIN, _LFE, _PLAIN, _SIDE, _SIDE),
    8: (_PLAIN, _PLAIN, _PLAIN, _LFE, _PLAIN, _PLAIN, _SIDE, _SIDE),
}


class Levels(NamedTuple):
    """Left out, the figures are those of no audio."""

    peak_db: float = -math.inf
    loudness_lufs: float | None = None
    """Integrated. None if the audio is too short; -inf if it is all under the -70 LUFS gate."""
    true_peak_db: float = -math.inf
    range_lu: float | None = None
    """None if the audio is under 3 s long, or all under that gate."""
    momentary_lufs: float = -math.inf
    """Of the last 0.4 s."""
    short_term_lufs: float = -math.inf
    """Of the last 3 s."""


class Meter:
    """For one thread at a time. Its figures do not depend on how the audio is cut into blocks."""

    def __init__(self, rate_hz: float, channels: int) -> None:
        weights = _SURROUND_WEIGHTS.get(channels, (_PLAIN,) * channels)
        handle = lib.afx_meter_new(rate_hz, channels, weights)
        if handle == ffi.NULL:
            raise ValueError(f"Cannot meter {channels} channels at {rate_hz:g} Hz.")
        self._handle = ffi.gc(handle, lib.afx_meter_free)
        self.channels = channels

    def add(self, block: NDArray[np.floating]) -> None:
        """Take (frames, channels), in WAV's order. A sample that is not finite is silence."""
        if block.size != len(block) * self.channels:
            raise ValueError(f"A meter of {self.channels} channels was given {block.shape}.")
        samples = np.ascontiguousarray(block, np.float32)
        lib.afx_meter_add(self._handle, ffi.from_buffer("float[]", samples), len(block))

    def reset(self) -> None:
        """Start the peaks, the integrated loudness and the range afresh, in running audio."""
        lib.afx_meter_reset(self._handle)

    def levels(self, *, ended: bool = True) -> Levels:
        """If the audio has `ended`, the true peak takes in its step into silence."""
        raw = lib.afx_meter_read(self._handle, ended)
        return Levels(
            peak_db=to_db(raw.sample_peak),
            loudness_lufs=None if math.isnan(raw.integrated_lufs) else raw.integrated_lufs,
            true_peak_db=to_db(raw.true_peak),
            range_lu=None if math.isnan(raw.range_lu) else raw.range_lu,
            momentary_lufs=raw.momentary_lufs,
            short_term_lufs=raw.short_term_lufs,
        )


def to_db(amplitude: float) -> float:
    return 20 * math.log10(amplitude) if amplitude > 0 else -math.inf
