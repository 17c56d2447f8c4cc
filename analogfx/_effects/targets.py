"""Addressing one control in a list of effects, as ID.CONTROL."""

from collections.abc import Sequence

from .._errors import PresetError, suggest
from .._text import name_key
from .base import Effect
from .controls import Control
from .interface import control_of

MAX_EFFECTS = 64


def check_chain(effects: Sequence[Effect]) -> None:
    if len(effects) > MAX_EFFECTS:
        raise PresetError(f"A chain holds at most {MAX_EFFECTS} effects, not {len(effects)}.")
    seen = set()
    for effect in effects:
        if name_key(effect.id) in seen:
            raise PresetError(f'Two effects have the id "{effect.id}". Give one another id.')
        seen.add(name_key(effect.id))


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
