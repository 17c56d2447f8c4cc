"""Which knob the keys turn, and by how much."""

import math
from collections.abc import Sequence

from .._effects import Effect, controls_of
from .._effects.controls import Control, Knob, Switch, Value
from .._ui.status import Selection

ROUND_NUMBERS = (1, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2)
"""The E12 series: even steps for a logarithmic knob, at values that parts are sold in."""
STEPS = {"dB": 1, "dBu": 1, "LUFS": 1, "Hz": 10, "ms": 10}
"""By unit. Any other linear knob, or one too short for these, takes twenty steps."""


def reachable(effect: Effect) -> list[str]:
    """Bypass has a key of its own, and a switch with one position cannot be turned."""
    return [
        name
        for name, control in controls_of(effect).items()
        if name != "bypass" and not (isinstance(control, Switch) and len(control.choices) == 1)
    ]


class Cursor:
    """It stays with its effect's id if it can, and remembers a knob for each."""

    def __init__(self) -> None:
        self._slot, self._id = 0, ""
        self._knobs: dict[str, str] = {}

    def within(self, effects: Sequence[Effect]) -> Selection | None:
        if not effects:
            return None
        ids = [effect.id for effect in effects]
        self._slot = ids.index(self._id) if self._id in ids else min(self._slot, len(ids) - 1)
        self._id = ids[self._slot]
        names = reachable(effects[self._slot])
        name = self._knobs.get(self._id, "")
        return Selection(self._slot, name if name in names else names[0])

    def select(self, effect_id: str) -> None:
        self._id = effect_id

    def move(self, effects: Sequence[Effect], *, down: int = 0, right: int = 0) -> None:
        if at := self.within(effects):
            names = reachable(effects[at.slot])
            self._knobs[self._id] = names[(names.index(at.control) + right) % len(names)]
            self._id = effects[(at.slot + down) % len(effects)].id


def turned(control: Control, value: Value, direction: int, *, fine: bool) -> Value:
    """One step up (1) or down (-1). It stops at the ends."""
    if isinstance(control, Switch):
        index = control.choices.index(value) + direction
        return control.choices[min(max(index, 0), len(control.choices) - 1)]
    assert isinstance(control, Knob)
    now = min(max(float(value), control.low), control.high)  # a part's value can be off its travel
    digits = 6 - min(math.floor(math.log10(control.scale)), 0)
    if not control.logarithmic:
        new = now + direction * _linear_step(control, fine)
    elif fine:  # in the second digit
        new = now + direction * 10 ** (math.floor(math.log10(now) + direction * 1e-9) - 1)
    else:
        decade = math.floor(math.log10(now))
        marks = [round(n * 10.0 ** (decade + d), digits) for d in (-1, 0, 1) for n in ROUND_NUMBERS]
        new = next(mark for mark in marks[::direction] if (mark - now) * direction > 0)
    return float(min(max(round(new, digits), control.low), control.high))


def _linear_step(knob: Knob, fine: bool) -> float:
    if knob.unit in STEPS and knob.high - knob.low >= 5 * STEPS[knob.unit]:
        return STEPS[knob.unit] / (10 if fine else 1)
    return (knob.high - knob.low) / (100 if fine else 20)
