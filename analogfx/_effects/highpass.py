from dataclasses import dataclass

from .base import Effect
from .controls import number


@dataclass(frozen=True, kw_only=True)
class Highpass(Effect):
    """A Butterworth filter of 12 dB an octave, against rumble and plosives."""

    _name = "highpass"

    freq_hz: float = number(80, 10, 2000, unit="Hz", log=True, help="Where it is 3 dB down.")
