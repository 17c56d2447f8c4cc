"""Equal temperament."""

import math
from typing import NamedTuple, Self

USUAL_REFERENCE_HZ = 440.0
NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
A4 = 69
"""In MIDI's numbering."""


def cents_between(from_hz: float, to_hz: float) -> float:
    return 1200 * math.log2(to_hz / from_hz)


class Note(NamedTuple):
    name: str
    """As in F#2."""
    cents: float
    """Positive is sharp."""
    hz: float

    @classmethod
    def nearest(cls, hz: float, reference_hz: float = USUAL_REFERENCE_HZ) -> Self:
        cents = cents_between(reference_hz, hz)
        semitones = round(cents / 100)
        octave, step = divmod(A4 + semitones, 12)
        return cls(f"{NAMES[step]}{octave - 1}", cents - 100 * semitones, hz)

    def __str__(self) -> str:
        return f"{self.name} {self.cents:+z.1f} cents {self.hz:.2f} Hz"
