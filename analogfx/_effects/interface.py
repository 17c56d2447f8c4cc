"""What the rest of analogfx may ask of an effect.

An effect's underscore members are hooks for its subclasses, and only this package calls them.
Where a function also takes a class, it tells what is known before any file is read.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TypeVar

from .._errors import PresetError, suggest
from .base import Effect, Gating, Oversampled
from .controls import Control, Value
from .faceplate import Faceplate
from .fixtures import File, Fixture
from .gain import Gain
from .loaded import KNOBS, WithKnobs

E = TypeVar("E", bound=Effect)

_class_controls: dict[type[Effect], Mapping[str, Control]] = {}
"""Kept, since the display asks in every frame."""


def name_of(effect: Effect | type[Effect]) -> str:
    """As in a preset's `effect:`."""
    return effect._name


def summary_of(kind: type[Effect]) -> str:
    return (kind.__doc__ or "").partition("\n")[0]


def controls_of(effect: Effect | type[Effect]) -> Mapping[str, Control]:
    """Those from its file, its own, then those that it shares. Two of one class can differ."""
    kind = effect if isinstance(effect, type) else type(effect)
    table = _class_controls.get(kind) or _class_controls.setdefault(kind, kind._controls())
    loaded = None if isinstance(effect, type) else effect._loaded_controls()
    return {**loaded, **table} if loaded else table


def control_of(effect: Effect | type[Effect], name: str) -> Control:
    """Raises a PresetError that offers the nearest name."""
    controls = controls_of(effect)
    if name not in controls:
        raise PresetError(f'{effect._name} has no control "{name}". {suggest(name, controls)}')
    return controls[name]


def value_of(effect: Effect, name: str) -> Value:
    return effect._get(name)


def with_value(effect: E, name: str, value: object) -> E:
    """A copy with one control changed. Raises PresetError."""
    control_of(effect, name)
    return effect._with(name, value)


def key_of(effect: Effect, name: str) -> str:
    """Where a preset writes a control. A dot stands for a mapping within the effect's."""
    if isinstance(effect, WithKnobs) and name in effect._loaded_controls():
        return f"{KNOBS}.{effect._as_written(name)}"
    return name


def fixtures_of(kind: type[Effect]) -> dict[str, Fixture]:
    return {f.name: f.metadata["fixture"] for f in fields(kind) if "fixture" in f.metadata}


def file_fixtures_of(kind: type[Effect]) -> dict[str, File]:
    return {key: each for key, each in fixtures_of(kind).items() if isinstance(each, File)}


def reduces_gain(effect: Effect) -> bool:
    """Whether the engine meters its gain reduction."""
    return effect._reduces_gain


def tempo_control_of(effect: Effect) -> str | None:
    """The knob, in milliseconds, that tap tempo sets. None if it follows no tempo."""
    return effect._tempo_control


def gating_of(effect: Effect) -> Gating | None:
    """None unless it shuts quiet input out."""
    return effect._gating()


def without_echoes(effect: Effect) -> Effect | None:
    """An effect that gives only the first sound to come out of this one. None if it has no echo."""
    return None if effect.bypass or effect.mix == 0 else effect._without_echoes()


def auto_rate_hz_of(kind: type[Effect]) -> int | None:
    """The rate that `oversample: auto` aims for. None if it has no such control."""
    return kind._auto_rate_hz if issubclass(kind, Oversampled) else None


def check_installed(effect: Effect) -> None:
    """Raises a PresetError if it needs a library that this machine lacks."""
    effect._check_installed()


def warnings_of(effect: Effect) -> tuple[str, ...]:
    """What its user should know about how its file was read. Each names the file."""
    return effect._warnings()


def faceplate_of(effect: Effect) -> Faceplate:
    return effect._faceplate()


def unmet_needs(effects: Sequence[Effect]) -> dict[int, str]:
    """By place in the chain: what an effect needs after it, and no later one serves as."""
    unmet, served = {}, {""}
    for place, effect in reversed(list(enumerate(effects))):
        if not effect.bypass:
            face = effect._faceplate()
            if face.needs not in served:
                unmet[place] = face.needs
            served.add(face.serves_as)
    return unmet


def plain_gain(id: str, gain_db: float) -> Effect:
    """For a part of analogfx that has to add some to a chain."""
    return Gain(id=id, gain_db=gain_db)
