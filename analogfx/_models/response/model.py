"""An impulse response as it was recorded. Importing this does not load numpy."""

import hashlib
import struct
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

LONGEST_S = 20
LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 1000, 768_000
_WAV_FLOAT = 3


class Unusable(ValueError):
    """The audio cannot be an impulse response. The message says why, and what to do."""


@dataclass(frozen=True)
class ImpulseResponse:
    """Make one with `of`. It holds its samples, so a pickle needs no file."""

    rate_hz: float
    channels: int
    digest: bytes = field(repr=False)
    packed: bytes = field(compare=False, repr=False)
    name: str = field(compare=False)

    @classmethod
    def of(cls, samples: "ArrayLike", rate_hz: float, name: str = "") -> Self:
        """From samples shaped (frames,) or (frames, channels). Raises Unusable."""
        import numpy as np

        taps = np.asarray(samples, "<f4")
        taps = taps[:, None] if taps.ndim == 1 else taps
        check_shape(len(taps), taps.shape[1], rate_hz)
        if len(bad := np.flatnonzero(~np.isfinite(taps).all(axis=1))):
            raise Unusable(
                f"The sample at {bad[0] / rate_hz:.3f} s is not a finite number. Export it again."
            )
        if not len(heard := np.flatnonzero(taps.any(axis=1))):
            raise Unusable("The response is silent, so nothing would be heard. Choose another.")
        packed = taps[: heard[-1] + 1].tobytes()
        return cls(rate_hz, taps.shape[1], hashlib.sha256(packed).digest(), packed, name)

    @property
    def samples(self) -> "NDArray[np.float32]":
        """Shaped (frames, channels), without any silence at the end."""
        import numpy as np

        return np.frombuffer(self.packed, "<f4").reshape(-1, self.channels)

    @property
    def seconds(self) -> float:
        return len(self.packed) / (4 * self.channels * self.rate_hz)

    def to_bytes(self) -> bytes:
        """A float WAV. One from libsndfile would hold the time, and so differ at each call."""
        rate_hz, frame_bytes = round(self.rate_hz), 4 * self.channels
        layout = (_WAV_FLOAT, self.channels, rate_hz, rate_hz * frame_bytes, frame_bytes, 32)
        chunks = struct.pack("<4sI2H2I2H4sI", b"fmt ", 16, *layout, b"data", len(self.packed))
        size = 4 + len(chunks) + len(self.packed)
        return struct.pack("<4sI4s", b"RIFF", size, b"WAVE") + chunks + self.packed


def check_shape(frames: int, channels: int, rate_hz: float) -> None:
    if channels not in (1, 2, 4):
        raise Unusable(
            f"A response has 1, 2 or 4 channels, and this has {channels}. Export those you want."
        )
    if not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
        raise Unusable(
            f"A response's rate is from {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz, "
            f"and this claims {rate_hz:.0f} Hz. Export it again."
        )
    if frames > LONGEST_S * rate_hz:
        raise Unusable(f"A response lasts up to {LONGEST_S} s, and this is longer. Shorten it.")
