from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._models.capture.model import Capture, CaptureV1
from .base import Effect
from .faceplate import Colour, Faceplate, Panel, Reduction
from .fixtures import File, Inline, from_file

CAPTURE = File(
    noun="a capture",
    holds=Capture,
    read=lambda path: _text().read_capture(path),
    to_bytes=lambda capture: _text().capture_text(capture).encode(),
    help="A capture, or the path of a file that holds one.",
    manual="capture.md#the-file-format",
    advice='"analogfx capture fit" makes one.',
    suffixes=(".yaml", ".yml"),
    inline=Inline(lambda mapping: _text().capture_of(mapping), lambda: _text().json_schema()),
)


def _text() -> Any:
    """Not at the top, or `--help` would wait for the YAML parser."""
    from .._models.capture import text

    return text


@dataclass(frozen=True, kw_only=True)
class Captured(Effect):
    """A compressor cloned from recordings by `analogfx capture fit`."""

    _name = "captured"
    _reduces_gain = True

    capture: Capture = from_file(CAPTURE, blank=CaptureV1)
    """Also takes the path of a capture, or of a preset that holds one, and reads it at once."""

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#d9b0f0", 183, "magenta"),
            plate=Colour("#33263a", 236),
            panel=Panel.DIALS_IF_TALL,
            picture=Reduction(),
            pinned=("input_db", "output_db", "mix"),
        )

    def _engine_data(self, sample_rate_hz: float) -> Sequence[float]:
        from .._models.capture.design import engine_data

        return engine_data(self.capture, sample_rate_hz)
