"""From an impulse response to the data for csrc/effects/ir, at the chain's rate."""

import numpy as np
from numpy.typing import NDArray

from ..._native import ffi, lib
from .loudness import loudness_gain
from .model import ImpulseResponse
from .resampling import resampled


def engine_data(response: ImpulseResponse, rate_hz: float) -> bytes:
    """The taps are stored at the normal level, so no file's level can overflow a float."""
    taps = response.samples.astype(np.float64)
    file_gain = loudness_gain(taps, response.rate_hz)
    paths = _paths(resampled(taps / file_gain, response.rate_hz, rate_hz))
    count, frames = paths.shape
    data = bytearray(lib.afx_response_bytes(frames, count))
    given = ffi.from_buffer("float[]", paths)
    if not lib.afx_response_lay_out(given, frames, count, file_gain, ffi.from_buffer(data)):
        raise MemoryError
    return bytes(data)


def _paths(taps: NDArray[np.float64]) -> NDArray[np.float32]:
    """A lone channel gets what a pair would give from it, mixed down."""
    if taps.shape[1] > 1:
        taps = np.column_stack([taps, taps.sum(axis=1) / 2])
    return np.ascontiguousarray(taps.T, np.float32)
