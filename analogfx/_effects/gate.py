from dataclasses import dataclass

from .base import Effect, Gating
from .controls import number
from .faceplate import Faceplate, Reduction


@dataclass(frozen=True, kw_only=True)
class Gate(Effect):
    """A noise gate. The loudest channel opens it for all."""

    _name = "gate"
    _reduces_gain = True

    threshold_db: float = number(-50, -100, 0, unit="dB", help="A peak above this opens it.")
    hysteresis_db: float = number(
        6, 0, 30, unit="dB", help="It stays open until the level is this far under the threshold."
    )
    attack_ms: float = number(2, 0.1, 100, unit="ms", log=True, help="The time it takes to open.")
    hold_ms: float = number(50, 0, 2000, unit="ms", help="How long it waits before it closes.")
    release_ms: float = number(
        100, 1, 4000, unit="ms", log=True, help="The time it takes to close."
    )
    range_db: float = number(80, 0, 100, unit="dB", help="How far it turns down when closed.")

    def _faceplate(self) -> Faceplate:
        return Faceplate(picture=Reduction(marks_db=(80, 0, 20, 40, 6), history=False))

    def _gating(self) -> Gating:
        return Gating(self.threshold_db - self.hysteresis_db - self.input_db, {"range_db": 0})
