from dataclasses import dataclass
from typing import Literal

from .._models.speakers import SPEAKERS, coefficients
from .base import Effect, EngineData
from .controls import switch
from .faceplate import CABINET, Colour, Faceplate, Response


@dataclass(frozen=True, kw_only=True)
class Cabinet(Effect):
    """A synthetic guitar speaker in its box, made of filters. It is no recording of a real one."""

    _name = "cabinet"

    speaker: Literal["stack", "combo", "heavy"] = switch(
        "stack", tuple(SPEAKERS), help="`stack` is even, `combo` bright, and `heavy` deep and dark."
    )

    def _faceplate(self) -> Faceplate:
        return Faceplate(
            accent=Colour("#d9bf8c", 180, "yellow"),
            plate=Colour("#2a251c", 235),
            kind="synthetic guitar speaker",
            picture=Response(),
            serves_as=CABINET,
        )

    def _engine_data(self, sample_rate_hz: float) -> EngineData:
        return [x for speaker in SPEAKERS.values() for x in coefficients(speaker, sample_rate_hz)]
