import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .._errors import PresetError
from .._models.capture.model import Capture
from .base import Effect


@dataclass(frozen=True, kw_only=True)
class Captured(Effect):
    """A compressor cloned from recordings by `analogfx capture fit`."""

    _name = "captured"
    _reduces_gain = True

    capture: Capture = field(default_factory=Capture, repr=False)
    """Also takes the path of a capture, or of a preset that holds one, and reads it at once."""

    def __post_init__(self) -> None:
        super().__post_init__()
        given: object = self.capture
        if isinstance(given, str | os.PathLike):
            from .._models.capture.text import read_capture

            object.__setattr__(self, "capture", read_capture(Path(given)))
        if not isinstance(self.capture, Capture):
            raise PresetError(f"captured needs a capture, not {self.capture!r:.40}.")

    def _engine_data(self, sample_rate_hz: float) -> Sequence[float]:
        from .._models.capture.design import engine_data

        return engine_data(self.capture, sample_rate_hz)
