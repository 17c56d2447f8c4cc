"""What a PipeWire server held at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Direction = Literal["input", "output"]
"""As --input and --output mean it: a microphone is an input."""

CLASSES: dict[Direction, tuple[str, ...]] = {
    "input": ("Audio/Source", "Audio/Duplex"),
    "output": ("Audio/Sink", "Audio/Duplex"),
}


class Port(NamedTuple):
    id: int
    name: str
    is_output: bool
    """Whether sound comes out of it, as it does from a microphone's."""
    is_monitor: bool
    is_audio: bool
    serial: int
    """Unlike an id, it is never used again."""


class Link(NamedTuple):
    id: int
    output_port: int
    input_port: int


@dataclass(frozen=True)
class Node:
    id: int
    properties: Mapping[str, str]
    """Those that the registry announces, which are not all."""
    ports: tuple[Port, ...] = ()
    """In the order of their channels."""
    process: str = ""
    """The id of the process that made it, as the server sees that. Empty for its own."""

    @property
    def name(self) -> str:
        return self.properties.get("node.name", "")

    @property
    def label(self) -> str:
        """As the desktop shows it."""
        said = self.properties
        return said.get("node.description") or said.get("node.nick") or self.name

    @property
    def media_class(self) -> str:
        return self.properties.get("media.class", "")

    @property
    def priority(self) -> int:
        claim = self.properties.get("priority.session", "")
        return int(claim) if claim.isdecimal() else 0

    @property
    def sources(self) -> tuple[Port, ...]:
        """The audio ports that sound comes out of, without a sink's monitors."""
        is_sink = self.media_class.startswith("Audio/Sink")
        return tuple(p for p in self.ports if p.is_audio and p.is_output and not is_sink)

    @property
    def sinks(self) -> tuple[Port, ...]:
        """The audio ports that sound goes into."""
        return tuple(p for p in self.ports if p.is_audio and not p.is_output)

    def sockets(self, direction: Direction) -> tuple[Port, ...]:
        """Empty unless it is a device that the desktop offers for that direction."""
        if not self.media_class.startswith(CLASSES[direction]):
            return ()
        return self.sources if direction == "input" else self.sinks


@dataclass(frozen=True)
class Graph:
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    defaults: Mapping[Direction, str] = field(default_factory=dict)
    """The names of the nodes that the desktop uses now. It picks others when these go."""
    chosen: Mapping[Direction, str] = field(default_factory=dict)
    """The names of the nodes that the user last picked. They need not be present."""
    rate_hz: int | None = None
    """The rate that the server is set to, if it says."""

    def devices(self, direction: Direction) -> list[Node]:
        return [node for node in self.nodes if node.sockets(direction)]

    def default(self, direction: Direction) -> Node | None:
        """The desktop's default or, if it names none that is here, the card with the best claim."""
        devices = self.devices(direction)
        named = [node for node in devices if node.name == self.defaults.get(direction)]
        cards = [node for node in devices if not node.media_class.endswith("/Virtual")]
        return max(named or cards, key=lambda node: node.priority, default=None)

    def node(self, name: str | None) -> Node | None:
        return next((node for node in self.nodes if node.name == name), None)
