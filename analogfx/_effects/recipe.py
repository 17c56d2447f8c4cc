"""An effect as the engine takes it: what is fixed when it is built, and what can move after."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from .base import Effect, EngineData
from .controls import Value
from .interface import controls_of, fixtures_of, value_of


@dataclass(frozen=True)
class Recipe:
    """Effects with equal recipes differ only in controls, so one can be turned into the other."""

    name: str
    """Of its kind in C."""
    sample_rate_hz: float
    oversample: int
    fixtures: tuple[Hashable, ...]
    built_in: tuple[Value, ...]
    """The values of the controls that change its circuit."""
    model_knobs: tuple[str, ...]
    """The controls that its file gave it, in the order that the engine numbers them."""
    example: Effect = field(compare=False, repr=False)

    def engine_data(self) -> EngineData:
        """This can be slow, and the result large."""
        return self.example._engine_data(self.sample_rate_hz)


def recipe_of(effect: Effect, sample_rate_hz: float) -> Recipe:
    controls = controls_of(effect).items()
    return Recipe(
        effect._engine_name(),
        sample_rate_hz,
        effect._oversampling(sample_rate_hz),
        tuple(getattr(effect, name) for name in fixtures_of(type(effect))),
        tuple(value_of(effect, name) for name, each in controls if each.changes_circuit),
        tuple(name for name, each in effect._loaded_controls().items() if each.is_playable),
        effect,
    )


def engine_values(effect: Effect) -> dict[str, float]:
    """The controls that can move while the circuit runs."""
    return {**effect._engine_constants()} | {
        name: control.for_engine(value_of(effect, name))
        for name, control in controls_of(effect).items()
        if control.is_playable
    }
