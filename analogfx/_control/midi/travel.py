"""Where a controller's value puts a knob or a rotary switch, within its binding's limits."""

from dataclasses import replace

from ..._effects.controls import Control, Knob, Switch, Value
from ..._presets.midi import Binding
from .controller import MIDDLE, NOISE, TOP, Controller

CLICKS = 100
"""An endless encoder takes this many from one limit of a knob to the other."""


class Travel:
    """A control as one controller reaches it."""

    def __init__(self, control: Control, binding: Binding) -> None:
        self._control, self._binding = control, binding
        self._ends = binding.ends(control)
        self._start, self._end = map(control.position, self._ends)

    def follow(self, controller: Controller, current: Value) -> Value:
        """The control's new value."""
        if self._binding.mode == "relative":
            return self._stepped(current, _clicks(controller.value, self._binding.encoding))
        if self._binding.mode == "pickup" and not self._has_met(controller, current):
            return current
        value = controller.value
        if isinstance(self._control, Switch) and controller.wandering:
            near = (self._at(value - 2 * NOISE), self._at(value + 2 * NOISE))
            if current in near:
                return current
        return self._at(value)

    def _at(self, value: int) -> Value:
        control = self._control
        if not 0 < value < TOP:
            return self._ends[value > 0]
        if isinstance(control, Switch):
            first, last = map(control.choices.index, self._ends)
            between = control.choices[min(first, last) : max(first, last) + 1]
            choices = between if first <= last else between[::-1]
            return replace(control, choices=choices).at(_share(value))
        exact = control.at(self._start + _share(value) * (self._end - self._start))
        return _between(float(f"{exact:.4g}"), *map(float, self._ends))

    def _has_met(self, controller: Controller, current: Value) -> bool:
        """Whether the last move touched or passed the control, or the limit nearest to it."""
        slack = 2 * NOISE if isinstance(self._control, Switch) else 1
        low, high = sorted((controller.before, controller.value))
        swept = (self._control.position(self._at(value)) for value in (low - slack, high + slack))
        here = _between(self._control.position(current), self._start, self._end)
        return here == _between(here, *swept)

    def _stepped(self, current: Value, clicks: int) -> Value:
        """From beyond a limit it moves only towards the limits, and does not jump to them."""
        control = self._control
        if isinstance(control, Switch):
            here, first, last = map(control.choices.index, (current, *self._ends))
            there = here + _sign(clicks) * _sign(last - first)
            return control.choices[int(_between(there, here, first, last))]
        assert isinstance(control, Knob)
        if not clicks:
            return current
        position = control.position(current) + clicks * (self._end - self._start) / CLICKS
        # The first rounding is for a knob that comes back to a hair off 0.
        value = float(
            f"{round(float(control.at(position)) / control.scale, 9) * control.scale:.6g}"
        )
        return _between(value, *map(float, (current, *self._ends)))


def _share(value: int) -> float:
    """From 0 to 1. MIDDLE is exactly half way, so that a centred gain is 0 dB."""
    if value <= MIDDLE:
        return value / MIDDLE / 2
    return 0.5 + (value - MIDDLE) / (TOP - MIDDLE) / 2


def _clicks(value: int, encoding: str) -> int:
    """Clockwise is positive. Up to 31 at a time, offset and two's complement share no value."""
    if encoding == "offset" or (encoding == "auto" and abs(value - MIDDLE) < MIDDLE // 2):
        return value - MIDDLE
    if value < MIDDLE:
        return value
    return MIDDLE - value if encoding == "sign_bit" else value - (TOP + 1)


def _between(value: float, *bounds: float) -> float:
    return min(max(value, min(bounds)), max(bounds))


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
