"""Audio on its way to or from the audio thread."""

import numpy as np
from numpy.typing import NDArray

from .._native import ffi, lib


class Ring:
    """A lock-free queue of float32 frames, for one writer and one reader. Neither ever waits."""

    def __init__(self, channels: int, capacity_frames: int) -> None:
        handle = lib.afx_ring_new(channels * ffi.sizeof("float"), capacity_frames)
        if handle == ffi.NULL:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.afx_ring_free)
        self.channels = channels

    @property
    def closed(self) -> bool:
        """Whether the audio thread, as its writer, has let go of it."""
        return bool(lib.afx_ring_get_state(self.handle) != lib.AFX_RING_OPEN)

    @property
    def overflowed(self) -> bool:
        """Whether it let go because there was no room."""
        return bool(lib.afx_ring_get_state(self.handle) == lib.AFX_RING_OVERFLOWED)

    def write(self, audio: NDArray[np.float32]) -> int:
        """Queue as many frames as there is room for, and return how many that was."""
        frames = np.ascontiguousarray(audio, np.float32).reshape(-1, self.channels)
        return int(lib.afx_ring_write(self.handle, ffi.from_buffer(frames), len(frames)))

    def read(self) -> NDArray[np.float32]:
        """All that is queued, shaped (frames, channels)."""
        frames = np.empty((lib.afx_ring_readable(self.handle), self.channels), np.float32)
        lib.afx_ring_read(self.handle, ffi.from_buffer(frames), len(frames))
        return frames
