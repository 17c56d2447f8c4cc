"""The effects' settings. This package imports neither numpy nor the engine."""

from . import registry
from .base import Effect as Effect
from .interface import auto_rate_hz_of as auto_rate_hz_of
from .interface import control_of as control_of
from .interface import controls_of as controls_of
from .interface import faceplate_of as faceplate_of
from .interface import fixtures_of as fixtures_of
from .interface import gating_of as gating_of
from .interface import key_of as key_of
from .interface import name_of as name_of
from .interface import reduces_gain as reduces_gain
from .interface import summary_of as summary_of
from .interface import value_of as value_of
from .interface import with_value as with_value
from .interface import without_echoes as without_echoes
from .registry import *  # noqa: F403

EFFECTS: dict[str, type[Effect]] = {
    name_of(kind): kind for kind in vars(registry).values() if isinstance(kind, type)
}
