"""What the values of one MIDI controller mean for a knob, a rotary switch or an on/off switch."""

import math

from ..._effects.controls import Control, Switch, Value

TOP = 127
MIDDLE = 64
"""The first value that means "on", and where a centre detent rests."""

NOISE = 4
"""A worn pot at rest is taken to wander this far, either way."""

HOLD_S = 0.5
"""An "off" this soon after an "on" is a foot lifting. Any later, it is a second press."""

BOUNCE_S = 0.02


def _position(value: int) -> float:
    """From 0 to 1. MIDDLE is exactly half way, so that a centred gain is 0 dB."""
    if value <= MIDDLE:
        return max(value, 0) / MIDDLE / 2
    return 0.5 + (min(value, TOP) - MIDDLE) / (TOP - MIDDLE) / 2


class Controller:
    """Call `move` with each value, then ask what it means for the controller's target."""

    def __init__(self) -> None:
        self._value = 0
        self._step = 0
        self._heard = False
        self._first = True
        self._high = False
        self._crossed = False
        self._crossed_s = -math.inf
        self._since_crossing_s = math.inf
        self._rest = 0
        self.touched = False
        """Whether the last value came from a hand or a foot, and not from noise."""

    def move(self, value: int, now_s: float) -> None:
        self._first, self._heard = not self._heard, True
        self._step, self._value = abs(value - self._value), value
        self.touched = self._first or abs(value - self._rest) > 2 * NOISE
        if self.touched:
            self._rest = value
        margin = 0 if self._jumped else 2 * NOISE
        high = value >= (MIDDLE - margin if self._high else MIDDLE + margin)
        self._crossed, self._high = high != self._high, high
        if self._crossed:
            self._since_crossing_s, self._crossed_s = now_s - self._crossed_s, now_s

    def as_toggle(self, on: bool) -> bool:
        """The new state of something that is either on or off."""
        if not self._crossed:
            # A first "off" may be a controller announcing its state, so it turns nothing on.
            return on and not self._first
        if not self._jumped:  # a pedal or a knob
            return self._high
        pressed = self._since_crossing_s >= (BOUNCE_S if self._high else HOLD_S)
        return on != pressed

    def as_value(self, control: Control, current: Value) -> Value:
        """The new value of a knob, or of a switch with several positions."""
        value = control.at(_position(self._value))
        if not isinstance(control, Switch):
            return control.at(1) if self._value == TOP else float(f"{value:.4g}")
        near = (control.at(_position(self._value + off)) for off in (-2 * NOISE, 2 * NOISE))
        wandering = not self._first and self._step <= 2 * NOISE and 0 < self._value < TOP
        return current if wandering and current in near else value

    @property
    def _jumped(self) -> bool:
        return self._step >= MIDDLE
