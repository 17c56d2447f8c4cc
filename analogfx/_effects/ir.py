import math
from dataclasses import dataclass
from pathlib import Path

from .._models.response.model import LONGEST_S, ImpulseResponse
from .base import Effect
from .controls import toggle
from .faceplate import CABINET, Colour, Faceplate, Response
from .fixtures import File, from_file
from .gain import Gain

LAYOUTS = {1: "mono", 2: "stereo", 4: "true stereo"}

ROOM_S = 0.5
"""A longer response is taken for a room, whose curve would be a scribble."""


def _read(path: Path) -> ImpulseResponse:
    """Not imported at the top, or `--help` would wait for numpy."""
    from .._models.response.file import read_response

    return read_response(path)


RESPONSE = File(
    noun="an impulse response",
    holds=ImpulseResponse,
    read=_read,
    to_bytes=ImpulseResponse.to_bytes,
    help=f"An audio file of 1, 2 or 4 channels, and up to {LONGEST_S} s.",
    manual="effects.md#impulse-responses",
    is_slow=True,
    suffixes=(".wav", ".flac", ".aif", ".aiff", ".ogg", ".caf", ".w64", ".mp3", ".irs"),
)


@dataclass(frozen=True, kw_only=True)
class Ir(Effect):
    """A cabinet or a room, from a recording of its impulse response."""

    _name = "ir"

    file: ImpulseResponse = from_file(RESPONSE, blank=lambda: ImpulseResponse.of([1], 48_000))
    """Takes the path of an audio file, and reads it at once. Left out, it is a bare impulse."""

    normalize: bool = toggle(
        True, help="Keep the loudness about as it was. Without this, a file may add 50 dB."
    )

    def _faceplate(self) -> Faceplate:
        seconds = self.file.seconds
        is_room = seconds > ROOM_S
        length = f"{seconds:.1f} s" if is_room else f"{seconds * 1000:.0f} ms"
        return Faceplate(
            accent=Colour("#d8c08c", 180, "yellow"),
            plate=Colour("#2b261c", 235),
            model=f"{LAYOUTS[self.file.channels]}, {length}",
            kind=self.file.name,  # the half that a narrow rack keeps
            picture=None if is_room else Response(),
            pinned=("mix",) if is_room else (),
            serves_as=CABINET,
        )

    def _without_echoes(self) -> Effect | None:
        dry = 1 - self.mix
        if self.file.seconds <= ROOM_S or dry < 0.001:
            return None
        return Gain(id=self.id, gain_db=20 * math.log10(dry))

    def _engine_name(self) -> str:
        return "ir" if self.file.channels == 1 else "ir_stereo"

    def _engine_data(self, sample_rate_hz: float) -> bytes:
        from .._models.response.design import engine_data

        return engine_data(self.file, sample_rate_hz)
