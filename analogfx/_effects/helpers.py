"""The plain digital effects that a microphone or guitar chain needs around the circuits."""

from dataclasses import dataclass

from .base import Effect
from .controls import number


@dataclass(frozen=True, kw_only=True)
class Gain(Effect):
    """A clean change of level."""

    _name = "gain"

    gain_db: float = number(0, -60, 60, unit="dB", help="The change of level.")


@dataclass(frozen=True, kw_only=True)
class Highpass(Effect):
    """A Butterworth filter of 12 dB an octave, against rumble and plosives."""

    _name = "highpass"

    freq_hz: float = number(80, 10, 2000, unit="Hz", log=True, help="Where it is 3 dB down.")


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
