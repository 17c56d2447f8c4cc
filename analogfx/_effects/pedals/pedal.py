"""What the pedals share: a netlist that is read on first use, and its pots as knobs."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..base import LEVEL_RANGE_DB, Oversampled
from ..controls import Knob, Value, number

NETLISTS = Path(__file__).parent / "netlists"


class Pot(Knob):
    """Marked 0 to 10, where the netlist's parameter runs from 0 to 1."""

    def for_engine(self, value: Value) -> float:
        return self.position(value)


def pot(default: float, *, help: str) -> Any:
    control = Pot(default=float(default), low=0, high=10, help=help)
    return field(default=control.default, metadata={"control": control})


def trim(default_db: float) -> Any:
    """An `output_db` that brings a pedal at its defaults to about the loudness of the guitar."""
    help = "Gain after the pedal. At 0, a sample of 1.0 is 1 V, as at the input."
    return number(default_db, -LEVEL_RANGE_DB, LEVEL_RANGE_DB, unit="dB", help=help)


@dataclass(frozen=True, kw_only=True)
class Pedal(Oversampled):
    """A subclass has a `pot` for each parameter of its netlist, in the same order."""
