"""The kinds of control. Validation, help, the display and MIDI scaling all derive from these."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from .._errors import PresetError

Value = float | int | str | bool

LARGEST_PART = 1e15


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _shown(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value)


@dataclass(frozen=True, kw_only=True)
class Control(ABC):
    default: Value
    help: str
    unit: str = ""
    changes_latency: bool = False
    """Then MIDI and OSC may not move it."""
    changes_circuit: bool = False
    """Likewise: the effect must be built again."""

    @property
    def is_playable(self) -> bool:
        """Whether it can move while the effect runs."""
        return not (self.changes_latency or self.changes_circuit)

    @property
    def why_not_playable(self) -> str:
        return "changes the latency" if self.changes_latency else "rebuilds the circuit"

    @property
    @abstractmethod
    def allowed(self) -> str:
        """The legal values, in words."""

    @abstractmethod
    def accept(self, value: Any) -> Value | None:
        """The value in its usual type, or None if it is not legal."""

    @abstractmethod
    def position(self, value: Value) -> float:
        """How far along its travel a value lies, from 0 to 1."""

    @abstractmethod
    def at(self, position: float) -> Value:
        """The value at a position from 0 to 1."""

    def check(self, name: str, value: object) -> Value:
        accepted = self.accept(value)
        if accepted is None:
            raise PresetError(f"{name} must be {self.allowed}, not {_shown(value)}.")
        return accepted

    def for_engine(self, value: Value) -> float:
        return float(value)


@dataclass(frozen=True, kw_only=True)
class Knob(Control):
    """A number in a range. It glides."""

    low: float
    high: float
    logarithmic: bool = False

    @property
    def allowed(self) -> str:
        return f"a number from {self.low:g} to {self.high:g} {self.unit}".rstrip()

    @property
    def is_level(self) -> bool:
        """Whether it is a gain, which can be turned up past 0 dB."""
        return self.unit == "dB" and self.low < 0 < self.high

    @property
    def scale(self) -> float:
        """The size of its values, for rounding them: a knob in farads is tiny all along."""
        return self.low if self.logarithmic else self.high - self.low

    def accept(self, value: Any) -> float | None:
        return float(value) if is_number(value) and self.low <= value <= self.high else None

    def position(self, value: Value) -> float:
        if self.logarithmic:
            return math.log(float(value) / self.low, self.high / self.low)
        return (float(value) - self.low) / (self.high - self.low)

    def at(self, position: float) -> float:
        if self.logarithmic:
            value = self.low * math.pow(self.high / self.low, position)
        else:
            value = self.low + position * (self.high - self.low)
        return float(min(max(value, self.low), self.high))


@dataclass(frozen=True, kw_only=True)
class PartValue(Knob):
    """A number in a circuit, which may be written as on a schematic: 4k7, 10n.

    From `low` to `high` is its travel. It can be set to anything from `least` to `most`.
    """

    least: float
    most: float

    @property
    def allowed(self) -> str:
        if self.most == math.inf:
            return f"a number from {self.least:g} {self.unit}".rstrip() + " up"
        return f"a number from {self.least:g} to {self.most:g} {self.unit}".rstrip()

    def accept(self, value: Any) -> float | None:
        is_legal = is_number(value) and self.least <= value <= min(self.most, LARGEST_PART)
        return float(value) if is_legal else None

    def position(self, value: Value) -> float:
        return super().position(min(max(float(value), self.low), self.high))


@dataclass(frozen=True, kw_only=True)
class Switch(Control):
    """One of a few positions. It crossfades."""

    choices: tuple[Value, ...]

    @property
    def allowed(self) -> str:
        return f"one of {', '.join(map(str, self.choices))} {self.unit}".rstrip()

    def accept(self, value: Any) -> Value | None:
        if not (is_number(value) or isinstance(value, str)):
            return None
        return next((choice for choice in self.choices if choice == value), None)

    def position(self, value: Value) -> float:
        return self.choices.index(value) / max(len(self.choices) - 1, 1)

    def at(self, position: float) -> Value:
        count = len(self.choices)
        return self.choices[min(max(int(position * count), 0), count - 1)]

    def for_engine(self, value: Value) -> float:
        """A number stands for itself, and a word for its place among the choices."""
        return float(self.choices.index(value) if isinstance(value, str) else value)


@dataclass(frozen=True, kw_only=True)
class Toggle(Switch):
    choices: tuple[Value, ...] = (False, True)

    @property
    def allowed(self) -> str:
        return "true or false"

    def accept(self, value: Any) -> bool | None:
        return bool(value) if value in self.choices else None


def _field(control: Control) -> Any:
    return field(default=control.default, metadata={"control": control})


def number(
    default: float,
    low: float,
    high: float,
    *,
    help: str,
    unit: str = "",
    log: bool = False,
    changes_circuit: bool = False,
) -> Any:
    return _field(
        Knob(
            default=float(default),
            low=low,
            high=high,
            unit=unit,
            help=help,
            logarithmic=log,
            changes_circuit=changes_circuit,
        )
    )


def part_value(
    default: float,
    travel: tuple[float, float],
    limits: tuple[float, float],
    *,
    help: str,
    unit: str,
    changes_circuit: bool = False,
) -> Any:
    return _field(
        PartValue(
            default=float(default),
            low=travel[0],
            high=travel[1],
            least=limits[0],
            most=limits[1],
            logarithmic=travel[0] > 0,
            unit=unit,
            help=help,
            changes_circuit=changes_circuit,
        )
    )


def knob(default: float, *, help: str) -> Any:
    """A panel knob, marked 0 to 10."""
    return number(default, 0, 10, help=help)


def switch(
    default: Value,
    choices: tuple[Value, ...],
    *,
    help: str,
    unit: str = "",
    changes_latency: bool = False,
) -> Any:
    return _field(
        Switch(
            default=default, choices=choices, unit=unit, help=help, changes_latency=changes_latency
        )
    )


def toggle(default: bool, *, help: str) -> Any:
    return _field(Toggle(default=default, help=help))
