"""What the pedals share: a netlist that is read on first use, and its pots as knobs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..._models.netlist.schematic import Schematic
from ..base import LEVEL_RANGE_DB, EngineData, Oversampled
from ..circuit import Circuit
from ..controls import Control, Knob, Value, number
from ..interface import controls_of, with_value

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

    def _loaded_controls(self) -> Mapping[str, Control]:
        return {
            name: each for name, each in controls_of(type(self)).items() if isinstance(each, Pot)
        }

    def _engine_name(self) -> str:
        return Circuit._name

    def _engine_constants(self) -> Mapping[str, float]:
        return {"volts": 1, "dc_filter": False}

    def _engine_data(self, sample_rate_hz: float) -> EngineData:
        circuit = Circuit(netlist=_schematic(netlist_of(self)))
        circuit = with_value(circuit, "oversample", self._oversampling(sample_rate_hz))
        return circuit._engine_data(sample_rate_hz)


def netlist_of(pedal: Pedal) -> Path:
    return NETLISTS / f"{pedal._name}.cir"


def settings_as_circuit(pedal: Pedal) -> dict[str, object]:
    """With these, `circuit` plays the pedal's netlist as the pedal does, at 44.1 or 48 kHz."""
    knobs = {
        name: pot.for_engine(pedal._get(name)) for name, pot in pedal._loaded_controls().items()
    }
    factor = pedal._oversampling(48_000)
    return {"knobs": knobs, "output_db": pedal.output_db, "dc_filter": False, "oversample": factor}


@cache
def _schematic(path: Path) -> Schematic:
    return Schematic.read(path)
