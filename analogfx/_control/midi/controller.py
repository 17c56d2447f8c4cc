"""What one MIDI controller has sent so far, and so whether a foot has just pressed it."""

import math

TOP = 127
MIDDLE = 64
"""The first value that means "on", and where a centre detent rests."""

NOISE = 4
"""A worn pot at rest is taken to wander this far, either way."""

HOLD_S = 0.5
"""An "off" this soon after an "on" is a foot lifting. Any later, it is a second press."""

BOUNCE_S = 0.02

REPEAT_S = 0.08
"""No foot presses twice within this time."""


class Controller:
    """Call `move` with each value, then ask what it means for the controller's target."""

    def __init__(self) -> None:
        self.value = self.before = 0
        """The last value and the one before it, which for the first is the same."""
        self.heard_s = -math.inf
        self.touched = False
        """Whether the last value came from a hand or a foot, and not from noise."""
        self._step = 0
        self._first = True
        self._varies = False  # whether it has ever sent two different values
        self._repeated = False
        self._high = False
        self._crossed = False
        self._crossed_s = -math.inf
        self._since_crossing_s = math.inf
        self._springs_back = False
        self._rest = 0

    def move(self, value: int, now_s: float) -> None:
        self._first = self.heard_s == -math.inf
        self._step = abs(value - self.value)
        self.before, self.value = value if self._first else self.value, value
        self._varies |= value != self.before
        is_late = not self._first and now_s - self.heard_s >= REPEAT_S
        self._repeated = is_late and value >= MIDDLE and not self._varies
        self.heard_s = now_s
        self.touched = self._first or self._repeated or abs(value - self._rest) > 2 * NOISE
        if self.touched:
            self._rest = value
        margin = 0 if self._jumped else 2 * NOISE
        high = value >= (MIDDLE - margin if self._high else MIDDLE + margin)
        self._crossed, self._high = high != self._high, high
        if self._crossed:
            earlier_s = self._since_crossing_s
            self._since_crossing_s, self._crossed_s = now_s - self._crossed_s, now_s
            # A quick "off" that has lasted was no bounce.
            self._springs_back |= high and earlier_s < HOLD_S and self._is_step

    @property
    def wandering(self) -> bool:
        """Whether the last value may be a worn pot's noise."""
        return not self._first and self._step <= 2 * NOISE and 0 < self.value < TOP

    def as_toggle(self, on: bool) -> bool:
        """The new state of something that is either on or off."""
        if self._repeated:
            return not on
        if not self._crossed:
            # A first "off" may be a controller announcing its state, so it turns nothing on.
            return on and not self._first
        if not self._jumped:  # a pedal or a knob
            return self._high
        return on != self._is_step

    def is_press(self) -> bool:
        """For what has no state to go back to, so that letting go of a switch must not count.

        Until a momentary switch has once been tapped, a long hold looks like two latching presses.
        """
        return self.as_toggle(False) and (self._high or not self._springs_back)

    @property
    def _is_step(self) -> bool:
        return self._since_crossing_s >= (BOUNCE_S if self._high else HOLD_S)

    @property
    def _jumped(self) -> bool:
        return self._step >= MIDDLE
