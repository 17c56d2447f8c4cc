"""A server's ports, gathered into the devices that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from ...._errors import UsageError
from ..base import MissingDeviceError

Direction = Literal["input", "output"]

VIRTUAL_MIC, VIRTUAL_MIC_LABEL = "analogfx_mic", "analogfx Microphone"
PLACEHOLDER = "auto_null"
"""The desktop's "Dummy Output", while it has no card."""


class MissingCardError(MissingDeviceError):
    """The name means nothing to the server, so it may be one of PortAudio's."""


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
    priority: int = 0
    """Its claim to be the default."""


class Desktop(Protocol):
    def node(self, port: Any) -> Node | None:
        """The device that has this JACK port. Asked ten times a second, off the main thread."""

    def lost_server(self) -> bool:
        """Whether the server is known to have died, or to be stuck. It may block."""

    def close(self) -> None: ...


class NoDesktop:
    """A bare server: devices go by their clients' names, and the first is the default."""

    def node(self, port: Any) -> Node | None:
        return None

    def lost_server(self) -> bool:
        return False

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
        return self.label, self.node.name, self.client, f"{self.label} ({self.node.name})"

    @property
    def is_virtual_mic(self) -> bool:
        return VIRTUAL_MIC in (self.client, self.node.name)

    def among(self, cards: Sequence["Card"]) -> "Card | None":
        """The same device, at another time. Its ports may have been renamed since."""
        alike = [card for card in cards if card.monitor == self.monitor]
        found = [card for card in alike if card.node.name == self.node.name]
        if not found:  # the desktop may have heard of it only on one of the two occasions
            found = [c for c in alike if c.client == self.client in (c.node.name, self.node.name)]
        return found[0] if found else None

    def ports_meant_by(self, wanted: str | None) -> tuple[str, ...]:
        """All of them, unless the text is part of only some ports' names."""
        text = (wanted or "").strip().casefold()
        if _holds(self.names, text):
            return self.ports
        return tuple(port for port in self.ports if text in port.casefold()) or self.ports


def list_cards(client: Any, direction: Direction, desktop: Desktop) -> list[Card]:
    """All that has audio ports, except the client itself."""
    # What a card hears comes out of its ports, and the other way round.
    kind = {"is_output" if direction == "input" else "is_input": True}
    groups: dict[tuple[str, Node, bool], list[Any]] = {}
    for port in client.get_ports(is_audio=True, **kind):
        owner = port.name.partition(":")[0]
        node = desktop.node(port) or Node(name=owner, label=owner)
        monitor = direction == "input" and ":monitor" in port.name  # a label may hold a colon too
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
    safe = [card for card in safe if card.node.name != PLACEHOLDER]
    safe.sort(key=lambda card: -card.node.priority)
    ranked = [card for card in safe if card.node.default] + [card for card in safe if card.hardware]
    return ranked[0] if ranked else None


def find_card(cards: Sequence[Card], direction: Direction, wanted: str) -> Card:
    """The one card with that name, or else with that text in its name or in its ports' names."""
    text = wanted.strip().casefold().removesuffix(" (pipewire)")  # as `devices` lists it
    able = [card for card in cards if direction == "output" or not card.is_virtual_mic]
    alike = [card for card in cards if text and _holds(card.names + card.ports, text)]
    fitting = [c for c in alike if c in able and (not c.monitor or _asks_for_monitor(c, text))]
    exact = [card for card in fitting if text in map(str.casefold, card.names)]
    found = exact or [card for card in fitting if card.hardware] or fitting
    if len(found) == 1:
        return found[0]
    if found:
        raise UsageError(f'Several {direction} devices match "{wanted}": {_listing(found)}.')
    present = f"These are present: {_listing(able)}."
    if not alike:
        raise MissingCardError(f'There is no {direction} device "{wanted}". {present}')
    raise MissingDeviceError(
        f'The only input that "{wanted}" fits is {alike[0].label}, which could feed the output '
        f"back in. {present}"
    )


def _asks_for_monitor(card: Card, text: str) -> bool:
    """The word may also be in the name of a screen, or of a pair of loudspeakers."""
    return "monitor" in text and not _holds((card.node.label, card.node.name), text)


def _holds(names: Sequence[str], text: str) -> bool:
    return any(text in name.casefold() for name in names)


def _listing(cards: Sequence[Card]) -> str:
    labels = [card.label for card in cards]
    told_apart = [
        f"{card.label} ({card.node.name})" if labels.count(card.label) > 1 else card.label
        for card in cards
    ]
    return ", ".join(told_apart) or "none"
