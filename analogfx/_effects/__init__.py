"""The effects' settings. This package imports neither numpy nor the engine."""

from .base import Effect
from .captured import Captured
from .fairchild import Fairchild
from .flatline import Flatline
from .helpers import Gain, Gate, Highpass
from .pultec import Pultec

__all__ = [
    "EFFECTS",
    "Captured",
    "Effect",
    "Fairchild",
    "Flatline",
    "Gain",
    "Gate",
    "Highpass",
    "Pultec",
]

EFFECTS: dict[str, type[Effect]] = {
    effect._name: effect for effect in (Fairchild, Pultec, Flatline, Captured, Gain, Highpass, Gate)
}
