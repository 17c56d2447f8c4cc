"""Addressing one control in a list of effects, as ID.CONTROL."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import count

from .._errors import PresetError, suggest
from .._text import name_key
from . import EFFECTS
from .base import Effect
from .controls import Control
from .interface import control_of, name_of

MAX_EFFECTS = 64


def check_kinds(effects: Sequence[object]) -> None:
    for effect in effects:
        if not isinstance(effect, tuple(EFFECTS.values())):
            raise TypeError(f"A Chain takes effects, such as Pultec(), not {effect!r}.")


def check_chain(effects: Sequence[Effect]) -> None:
    if len(effects) > MAX_EFFECTS:
        raise PresetError(f"A chain holds at most {MAX_EFFECTS} effects, not {len(effects)}.")
    seen = set()
    for effect in effects:
        if name_key(effect.id) in seen:
            raise PresetError(f'Two effects have the id "{effect.id}". Give one another id.')
        seen.add(name_key(effect.id))


def free_id(effect: Effect, taken: Container[str]) -> str:
    """gain, or else gain_2 and so on. `taken` holds ids by `name_key`."""
    ids = (name_of(effect) + (f"_{n}" if n > 1 else "") for n in count(1))
    return next(each for each in ids if each not in taken)


def numbered(effects: Iterable[Effect]) -> tuple[Effect, ...]:
    """With a free id for each that goes by its kind's name, where another has that too."""
    result = list(effects)
    check_kinds(result)
    taken = {name_key(effect.id) for effect in result if effect.id != name_of(effect)}
    for slot, effect in enumerate(result):
        if effect.id == name_of(effect):
            if effect.id in taken:
                result[slot] = replace(effect, id=free_id(effect, taken))
            taken.add(result[slot].id)
    return tuple(result)


def check_playable(control: Control, name: str, by: str) -> None:
    """A sweep of a controller must not rebuild an effect at each step."""
    if not control.is_playable:
        raise PresetError(f"{name} {control.why_not_playable}, so {by} cannot move it.")


def find_target(effects: Sequence[Effect], target: str) -> tuple[int, str]:
    """The effect's place in the chain, and its control's name."""
    effect_id, _, control = target.partition(".")
    if not control:
        raise PresetError(f'"{target}" names no control. Write ID.CONTROL, as in pultec.low_boost.')
    for slot, effect in enumerate(effects):
        if name_key(effect.id) == name_key(effect_id):
            control_of(effect, name_key(control))
            return slot, name_key(control)
    advice = suggest(effect_id, (effect.id for effect in effects))
    raise PresetError(f'The chain has no effect with the id "{effect_id}". {advice}')
