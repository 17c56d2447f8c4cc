"""The effects' settings. This package imports neither numpy nor the engine."""

from .base import Effect
from .fairchild import Fairchild
from .flatline import Flatline
from .helpers import Gain, Gate, Highpass
from .pultec import Pultec

__all__ = ["EFFECTS", "Effect", "Fairchild", "Flatline", "Gain", "Gate", "Highpass", "Pultec"]

EFFECTS: dict[str, type[Effect]] = {
    effect._name: effect for effect in (Fairchild, Pultec, Flatline, Gain, Highpass, Gate)
}
