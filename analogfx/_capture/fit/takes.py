"""What goes into a fit, and what comes out."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._models.capture.model import CaptureV2
from ..signal.score import SECTIONS_S, Layout, layout_at

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Take:
    """Mono recordings of one length, aligned. The wet one may be inverted."""

    dry: Floats
    wet: Floats
    layout: Layout | None = None
    held_out: tuple[range, ...] = ()
    """Frames that the model plays through, but whose wet audio the fit never sees."""

    def usable(self, margin_frames: int = 0) -> NDArray[np.bool_]:
        """Which frames may be fitted, keeping a margin from the ends and from those held out."""
        mask = np.zeros(len(self.dry), bool)
        mask[margin_frames : max(len(mask) - margin_frames, 0)] = True
        for frames in self.held_out:
            mask[max(frames.start - margin_frames, 0) : frames.stop + margin_frames] = False
        return mask

    def decimated(self, factor: int) -> Self:
        """At a fraction of the rate."""
        from scipy.signal import resample_poly

        if factor == 1:
            return self
        if layout := self.layout:
            start = layout.modulated.start - SECTIONS_S["modulated"][0] * layout.rate_hz
            layout = layout_at(layout.rate_hz / factor, round(start / factor), layout.gain)
        dry = resample_poly(self.dry, 1, factor)
        wet = resample_poly(np.where(self.usable(), self.wet, 0), 1, factor)
        held_out = tuple(range(r.start // factor, r.stop // factor + 1) for r in self.held_out)
        return type(self)(dry, wet, layout, held_out)


@dataclass(frozen=True)
class Coverage:
    """What the recordings reached. Outside it, a capture is a guess."""

    level_db: tuple[float, float]
    band_hz: tuple[float, float]


@dataclass(frozen=True)
class Fit:
    capture: CaptureV2
    coverage: Coverage
    delays_frames: tuple[float, ...]
    """How late each take's wet audio still is against the capture, whose filters shift phase.
    `fit.replay` plays a capture with that delay."""

    offsets_db: tuple[float, ...]
    """How much louder each take's wet audio is than the capture. All 0 if they share one gain."""

    extensions: tuple[str, ...]
    """Those that cross-validation kept."""
