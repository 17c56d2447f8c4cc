"""How an effect looks in the rack. The display draws from this alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from .controls import Value


class Colour(NamedTuple):
    """Chosen for each depth, since rounding dark tints to a palette turns them all black."""

    true: str
    indexed: int
    """Of 256."""
    basic: str | None = None
    """Of 16, by rich's name for it. None is white for an accent, and black for a plate."""


PLAIN_ACCENT = Colour("#b9b4aa", 250)
PLAIN_PLATE = Colour("#1f1e1d", 234)

CABINET = "a cabinet"


class Panel(Enum):
    """How the controls are drawn. In a small or crowded rack, all are sliders, then words."""

    SLIDERS = auto()
    DIALS_IF_TALL = auto()
    """Dials in a large terminal, if there are rows for all."""
    DIALS = auto()
    """It also has the first claim on spare rows."""


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """A meter of gain reduction, for an effect that has `_reduces_gain`."""

    marks_db: tuple[int, ...] = (24, 0, 6, 12, 3, 1)
    """The end of the scale, then the other marks, the most needed first."""
    history: bool = True
    """Whether it asks for rows in which to show the last few seconds."""


@dataclass(frozen=True, kw_only=True)
class Response:
    """A frequency response, measured by sending an impulse through a copy of the effect."""

    settings: Mapping[str, Value] = field(default_factory=dict)
    """Given to the copy, to make it linear."""


@dataclass(frozen=True, kw_only=True)
class Faceplate:
    """The defaults are a plain grey unit with sliders."""

    accent: Colour = PLAIN_ACCENT
    plate: Colour = PLAIN_PLATE
    title: str = ""
    """The name of what it has loaded. Unlike the legend, it also shows in a single row."""
    model: str = ""
    """The legend's first half, such as "Pultec EQP-1A"."""
    kind: str = ""
    """Its second half, such as "passive programme equaliser"."""
    panel: Panel = Panel.SLIDERS
    picture: Reduction | Response | None = None
    hidden: tuple[str, ...] = ()
    """Controls that do nothing just now."""
    pinned: tuple[str, ...] = ()
    """Shared controls, such as `mix`, that show even when they are neutral."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """By control, where its name is too long."""
    dial_labels: Mapping[str, str] = field(default_factory=dict)
    """Shorter still, for under a dial."""
    needs: str = ""
    """What should come later in the chain, such as CABINET."""
    serves_as: str = ""
    """The need that it meets."""
