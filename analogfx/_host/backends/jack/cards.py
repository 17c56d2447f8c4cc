"""A server's ports, gathered into the devices that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from ...._errors import UsageError

Direction = Literal["input", "output"]

VIRTUAL_MIC = "analogfx_mic"


class MissingCardError(UsageError):
    """No device has that name, at least not yet."""


@dataclass(frozen=True, kw_only=True)
class Node:
    """What the desktop knows of a device."""

    name: str
    """For programs, as in alsa_input.usb-Focusrite."""
    label: str
    """For people."""
    default: bool = False
    """Where the desktop sends sound now, perhaps only because another device has gone."""
    chosen: bool = False
    """What the user picked as the default."""


class Desktop(Protocol):
    def node(self, port: Any) -> Node | None:
        """The device that has this JACK port. Asked ten times a second, off the main thread."""

    def close(self) -> None: ...


class NoDesktop:
    """A bare server: devices go by their clients' names, and the first is the default."""

    def node(self, port: Any) -> Node | None:
        return None

    def close(self) -> None:
        pass


@dataclass(frozen=True, kw_only=True)
class Card:
    """The inputs of one device, or its outputs, or the monitor of its outputs."""

    client: str
    ports: tuple[str, ...]
    """In the order of its sockets."""
    node: Node
    hardware: bool
    monitor: bool

    @property
    def label(self) -> str:
        return f"Monitor of {self.node.label}" if self.monitor else self.node.label

    @property
    def names(self) -> tuple[str, ...]:
        if self.monitor:
            return self.label, f"{self.node.name}.monitor", f"{self.client}:monitor"
        return self.label, self.node.name, self.client

    @property
    def is_virtual_mic(self) -> bool:
        return VIRTUAL_MIC in (self.client, self.node.name)


def list_cards(client: Any, direction: Direction, desktop: Desktop) -> list[Card]:
    """All that has audio ports, except the client itself."""
    # What a card hears comes out of its ports, and the other way round.
    kind = {"is_output" if direction == "input" else "is_input": True}
    groups: dict[tuple[str, Node, bool], list[Any]] = {}
    for port in client.get_ports(is_audio=True, **kind):
        owner, _, socket = port.name.partition(":")
        node = desktop.node(port) or Node(name=owner, label=owner)
        monitor = direction == "input" and socket.startswith("monitor")
        groups.setdefault((owner, node, monitor), []).append(port)
    return [
        Card(
            client=owner,
            ports=tuple(port.name for port in ports),
            node=node,
            hardware=any(port.is_physical for port in ports),
            monitor=monitor,
        )
        for (owner, node, monitor), ports in groups.items()
        if owner != client.name
    ]


def default_card(cards: Sequence[Card]) -> Card | None:
    """Never one that would bring our own output back in."""
    safe = [card for card in cards if not (card.monitor or card.is_virtual_mic)]
    ranked = [card for card in safe if card.node.default] + [card for card in safe if card.hardware]
    return ranked[0] if ranked else None


def find_card(cards: Sequence[Card], direction: Direction, wanted: str) -> Card:
    """The one card with that name, or else with that text in its name or in its ports' names."""
    text = wanted.strip().casefold()
    able = [card for card in cards if not card.is_virtual_mic]
    fitting = [c for c in able if text and (not c.monitor or "monitor" in text)]
    exact = [card for card in fitting if text in map(str.casefold, card.names)]
    partial = [c for c in fitting if any(text in name.casefold() for name in c.names + c.ports)]
    found = exact or [card for card in partial if card.hardware] or partial
    if len(found) > 1:
        raise UsageError(f'Several {direction} devices match "{wanted}": {_listing(found)}.')
    if not found:
        raise MissingCardError(
            f'JACK has no {direction} device "{wanted}". These are present: {_listing(able)}.'
        )
    return found[0]


def _listing(cards: Sequence[Card]) -> str:
    labels = [card.label for card in cards]
    told_apart = [
        f"{card.label} ({card.node.name})" if labels.count(card.label) > 1 else card.label
        for card in cards
    ]
    return ", ".join(told_apart) or "none"
