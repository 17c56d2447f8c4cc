"""Which control a player has moved."""

from collections.abc import Sequence
from typing import NamedTuple

from .._effects import Effect, controls_of, value_of
from .._effects.controls import Value
from .._text import name_key


class Tweak(NamedTuple):
    """By name, not by place, so that it follows its effect when the file is rearranged."""

    id: str
    kind: type[Effect]
    control: str

    def slot_in(self, effects: Sequence[Effect]) -> int | None:
        """None also if its effect has lost the control, as an edit of a netlist can make it."""
        found = (n for n, e in enumerate(effects) if (name_key(e.id), type(e)) == self[:2])
        return next((n for n in found if self.control in controls_of(effects[n])), None)

    def value_in(self, effects: Sequence[Effect]) -> Value | None:
        slot = self.slot_in(effects)
        return None if slot is None else value_of(effects[slot], self.control)
