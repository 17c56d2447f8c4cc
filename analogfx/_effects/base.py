"""What all effects share. An effect is its settings alone; a Chain holds the running circuit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, NamedTuple, Self

from .._errors import PresetError, suggest
from .controls import Control, Value, number, switch, toggle
from .faceplate import Faceplate

LEVEL_RANGE_DB = 40
OVERSAMPLING_FACTORS = (1, 2, 4, 8, 16)

EngineData = Sequence[float] | bytes
"""C gets numbers as doubles, and bytes as they are."""


class Gating(NamedTuple):
    """What a measurement must know of an effect that shuts quiet input out."""

    closes_under_db: float
    """As a peak at its input."""
    held_open: Mapping[str, Value]
    """The settings with which it never closes."""


@dataclass(frozen=True, kw_only=True)
class Effect:
    """The base of every effect. Only the subclasses that analogfx ships can run in a Chain."""

    _name: ClassVar[str]
    _reduces_gain: ClassVar[bool] = False
    _tempo_control: ClassVar[str | None] = None

    id: str = ""
    """Its name in `Chain.set`, MIDI maps and OSC addresses; the effect's name if not given."""

    input_db: float = number(
        0, -LEVEL_RANGE_DB, LEVEL_RANGE_DB, unit="dB", help="Gain before the effect."
    )
    output_db: float = number(
        0, -LEVEL_RANGE_DB, LEVEL_RANGE_DB, unit="dB", help="Gain after the effect, before the mix."
    )
    mix: float = number(1, 0, 1, help="The effect's share of the output; the rest is dry.")
    bypass: bool = toggle(False, help="Pass the input through untouched.")

    def __post_init__(self) -> None:
        if self.id == "":
            object.__setattr__(self, "id", self._name)
        if not isinstance(self.id, str) or not re.fullmatch(r"\w[\w -]{0,63}", self.id):
            raise PresetError(
                f"An id is up to 64 letters, digits, spaces, - and _, so {self.id!r} cannot be one."
            )
        for field in fields(self):
            if control := field.metadata.get("control"):
                value = control.check(field.name, getattr(self, field.name))
                object.__setattr__(self, field.name, value)
            elif fixture := field.metadata.get("fixture"):
                value = fixture.check(self._name, field.name, getattr(self, field.name))
                object.__setattr__(self, field.name, value)

    # What follows are hooks for subclasses. Other packages go through interface.py.

    @classmethod
    def _controls(cls) -> dict[str, Control]:
        """The controls that the class knows: its own first, then those that it shares.

        One named GROUP.NAME follows NAME, unless the mapping in the field GROUP gives it.
        """
        table = {f.name: f.metadata["control"] for f in fields(cls) if "control" in f.metadata}
        shared = {f.name for f in fields(Oversampled)}
        return dict(sorted(table.items(), key=lambda item: item[0] in shared))

    @classmethod
    def _control(cls, name: str) -> Control:
        controls = cls._controls()
        if name not in controls:
            raise PresetError(f'{cls._name} has no control "{name}". {suggest(name, controls)}')
        return controls[name]

    def _loaded_controls(self) -> Mapping[str, Control]:
        """The knobs that a file gave this instance, by `name_key`. See loaded.py.

        It is called often: return a table that was made when the file was read.
        """
        return {}

    def _faceplate(self) -> Faceplate:
        return Faceplate()

    def _warnings(self) -> tuple[str, ...]:
        return ()

    def _gating(self) -> Gating | None:
        return None

    def _without_echoes(self) -> "Effect | None":
        return None

    def _get(self, name: str) -> Value:
        value: Value = getattr(self, name)
        return value

    def _with(self, name: str, value: object) -> Self:
        """A copy with one control changed."""
        change: dict[str, Any] = {name: value}
        return replace(self, **change)

    def _check_installed(self) -> None:
        """Raises a PresetError if it needs a library that this machine lacks."""

    def _engine_name(self) -> str:
        """Its kind in C. A switch that `changes_latency` may choose among several."""
        return self._name

    def _engine_constants(self) -> Mapping[str, float]:
        """Values for the controls that its kind in C has, and that it does not offer."""
        return {}

    def _engine_data(self, sample_rate_hz: float) -> EngineData:
        """What the engine needs beside the controls. Only what is in its recipe may sway it."""
        return ()

    def _oversampling(self, sample_rate_hz: float) -> int:
        return 1


@dataclass(frozen=True, kw_only=True)
class Oversampled(Effect):
    """An effect that simulates a circuit, at a multiple of the sample rate."""

    _auto_rate_hz: ClassVar[int]
    """`oversample: auto` takes the lowest factor that reaches this rate."""

    oversample: Literal["auto", 1, 2, 4, 8, 16] = switch(
        "auto",
        ("auto", *OVERSAMPLING_FACTORS),
        help="How many times faster than the sample rate the circuit runs.",
        changes_latency=True,
    )

    def _oversampling(self, sample_rate_hz: float) -> int:
        if isinstance(self.oversample, int):
            return self.oversample
        enough = (n for n in OVERSAMPLING_FACTORS if n * sample_rate_hz >= self._auto_rate_hz)
        return next(enough, OVERSAMPLING_FACTORS[-1])
