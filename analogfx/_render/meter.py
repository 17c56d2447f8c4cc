"""Sample peak and integrated loudness (ITU-R BS.1770-4) of a stream, in constant memory."""

import math
from typing import NamedTuple

import numpy as np
from pyebur128 import ChannelType, MeasurementMode, R128State, get_loudness_global

from .._files.source import Block

GATING_BLOCK_S = 0.4

# libebur128 keeps a histogram whose bins are 0.1 LU wide and centred on -22.95, -23.05 and so on.
# Lifted by half a bin, a steady tone at -23 LUFS reads -23.0.
_HALF_BIN_DB = 0.05

# BS.1770 leaves out the LFE, and adds 1.5 dB for a speaker 60 to 120 degrees from the front.
_PLAIN, _SIDE, _LFE = ChannelType.CENTER, ChannelType.LEFT_SURROUND, ChannelType.UNUSED
_SURROUND_LAYOUTS = {
    4: (_PLAIN, _PLAIN, _SIDE, _SIDE),
    5: (_PLAIN, _PLAIN, _PLAIN, _SIDE, _SIDE),
    6: (_PLAIN, _PLAIN, _PLAIN, _LFE, _SIDE, _SIDE),
    7: (_PLAIN, _PLAIN, _PLAIN, _LFE, _PLAIN, _SIDE, _SIDE),
    8: (_PLAIN, _PLAIN, _PLAIN, _LFE, _PLAIN, _PLAIN, _SIDE, _SIDE),
}


class Levels(NamedTuple):
    peak_db: float
    loudness_lufs: float | None
    """None if the audio is too short to have one; -inf if it is all under the -70 LUFS gate."""


class Meter:
    def __init__(self, rate_hz: int, channels: int) -> None:
        mode = MeasurementMode.MODE_I | MeasurementMode.MODE_HISTOGRAM
        self._state = R128State(channels, rate_hz, mode)
        for channel, kind in enumerate(_SURROUND_LAYOUTS.get(channels, [_PLAIN] * channels)):
            self._state.set_channel(channel, kind)
        self._rate_hz = rate_hz
        self._frames = 0
        self._peak = 0.0

    def add(self, block: Block) -> None:
        if not len(block):
            return
        self._frames += len(block)
        self._peak = max(self._peak, float(block.max()), -float(block.min()))
        lifted = np.multiply(block.ravel(), 10 ** (_HALF_BIN_DB / 20), dtype=np.float64)
        self._state.add_frames(lifted, len(block))

    def levels(self) -> Levels:
        if self._frames < GATING_BLOCK_S * self._rate_hz:
            return Levels(to_db(self._peak), None)
        return Levels(to_db(self._peak), get_loudness_global(self._state) - _HALF_BIN_DB)


def to_db(amplitude: float) -> float:
    return 20 * math.log10(amplitude) if amplitude > 0 else -math.inf
