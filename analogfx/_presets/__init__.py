"""Presets: finding them, reading them and checking them. Nothing here imports numpy."""

import os
from collections.abc import Sequence
from dataclasses import replace

from .._effects import control_of, with_value
from .._effects.targets import find_target
from .._errors import PresetError
from .library import find_preset, list_presets, schema_path, user_folder
from .preset import Preset, read_preset
from .values import parse_value

__all__ = [
    "Preset",
    "find_preset",
    "list_presets",
    "load_preset",
    "parse_value",
    "schema_path",
    "user_folder",
]


def load_preset(name_or_path: str | os.PathLike[str], overrides: Sequence[str] = ()) -> Preset:
    """A checked preset, with each ID.PARAM=VALUE of `overrides` applied in turn."""
    preset = read_preset(find_preset(name_or_path))
    for override in overrides:
        try:
            preset = _overridden(preset, override)
        except PresetError as error:
            raise PresetError(f"--set {override}: {error}") from None
    return preset


def _overridden(preset: Preset, override: str) -> Preset:
    target, equals, text = override.partition("=")
    if not equals:
        raise PresetError("Write ID.PARAM=VALUE, as in pultec.low_boost=4.")
    effects = list(preset.effects)
    slot, name = find_target(effects, target)
    effect = effects[slot]
    effects[slot] = with_value(effect, name, parse_value(control_of(effect, name), name, text))
    return replace(preset, effects=tuple(effects))
