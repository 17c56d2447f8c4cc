"""What the host tells the display, once a frame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .._effects import Effect
from .._loudness import Levels
from .._meters import Level
from .._tuner import USUAL_REFERENCE_HZ, Note


class Selection(NamedTuple):
    """The control that the keys turn."""

    slot: int
    control: str


class Card(NamedTuple):
    """A list or a prompt."""

    title: str
    hint: str
    rows: Sequence[tuple[str, str]]
    """Names, each with a note."""
    at: int | None
    """The picked row. None if they are only to be read."""
    typed: str | None
    """None if there is no line to type on."""


@dataclass(frozen=True, kw_only=True)
class Status:
    """One frame's facts. Hold, fall and history are the display's business."""

    name: str
    description: str = ""
    effects: tuple[Effect, ...] = ()
    reduction_db: Mapping[str, float] = field(default_factory=dict)
    """The most since the last frame, by effect id. Positive is quieter."""
    inputs: tuple[Level, ...] = ()
    outputs: tuple[Level, ...] = ()
    loudness: Levels | None = None
    """Of the output, since the start or the last reset."""
    clipped: bool = False
    """Whether the output had to be held under full scale since the last frame."""
    device: str = ""
    """The back end and its devices, in words."""
    input_name: str = ""
    """Empty if the back end knows none. So is the next."""
    output_name: str = ""
    sockets: tuple[int, ...] = ()
    """Those of the input device that are played, from 0. None while a file is."""
    socket_levels: Mapping[int, Level] = field(default_factory=dict)
    """Of those that are not played too, and before the trim."""
    better_sockets: tuple[int, ...] = ()
    """Those that have signal, while the played ones are silent."""
    trim_db: float = 0.0
    trim_is_remembered: bool = False
    """Whether it comes from an earlier run."""
    expected_peak_db: float | None = None
    """The input level that the preset was made for."""
    sample_rate_hz: float = 0.0
    block_frames: int = 0
    """0 until it is known."""
    latency_ms: float = 0.0
    load: float = 0.0
    """The share of a block's time that processing takes: 1 is all of it."""
    dropouts: int = 0
    """Since the start."""
    unconverged: int = 0
    """Samples that a circuit's solver gave up on, since the start."""
    seconds: float = 0.0
    """Played since the start."""
    message: str = ""
    """Shown for as long as it is given."""
    error: str = ""
    """Likewise, in red and ahead of the message."""
    waiting: str = ""
    """While the server or device is away: what happened, as a sentence."""
    preset_number: int = 1
    preset_count: int = 1
    unsaved: bool = False
    bypassed: bool = False
    muted: bool = False
    tuning: bool = False
    """Whether the tuner is up. The output is then silent, whatever `muted` says."""
    note: Note | None = None
    reference_hz: float = USUAL_REFERENCE_HZ
    recorded_s: float | None = None
    """None unless it is recording."""
    has_keys: bool = False
    helping: bool = False
    help_page: int = 0
    """From 0."""
    card: Card | None = None
    comparing: str = ""
    """What is heard in place of the player's own sound, in words."""
    selection: Selection | None = None
    midi: Mapping[int, str] = field(default_factory=dict)
    learning: str = ""
    """The target that waits for a MIDI controller."""
