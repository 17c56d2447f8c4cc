"""The connections that a request calls for, among the cards and pedals that are there now."""

from typing import Any

from ...engine import MAX_LIVE_CHANNELS
from ..base import Request
from .cards import VIRTUAL_MIC_LABEL, Card, Desktop, list_cards
from .choice import Choice
from .patchbay import Cable
from .pedals import one_port_each

SETTLING_LOOKS = 3
"""A card's ports come and go one by one, and the desktop's default follows in its own time."""


def heard_ports(channels: tuple[int, ...]) -> tuple[int, ...]:
    """Our input for each of the card's channels: the same number, if we have that many."""
    fits = all(channel < MAX_LIVE_CHANNELS for channel in channels)
    return channels if fits else tuple(range(len(channels)))


def cabled_sockets(channels: tuple[int, ...]) -> tuple[int, ...]:
    """The card's channel on each of our inputs. One that is not played can be switched to."""
    if channels and heard_ports(channels) == channels:
        return tuple(range(MAX_LIVE_CHANNELS))
    return channels


class Router:
    """It outlasts a server, so that the same cards are waited for on the next."""

    def __init__(self, request: Request) -> None:
        self.input = Choice("input", request.input, request.input_channels)
        self.output = Choice("output", request.output, request.output_channels)
        ends = (self.input, self.output) if request.connect else ()
        self._ends = [end for end in ends if end.channels != ()]
        self._connects = request.connect
        self._for_a_call = request.virtual_mic
        self._pedals: set[str] = set()
        self._view: list[list[Card]] = []
        self._steady_looks = 0

    def begin(self, client: Any, desktop: Desktop) -> None:
        """Raises UsageError if the request cannot be met."""
        for end in self._ends:
            end.begin(list_cards(client, end.direction, desktop))

    def resume(self) -> None:
        """On another server."""
        self._view = []
        for end in self._ends:
            end.forget_default()

    def look(self, client: Any, desktop: Desktop) -> None:
        """Call it a few times a second. It may block."""
        if not self._connects:
            return
        pedals = client.get_ports(is_midi=True, is_output=True, is_physical=True)
        self._pedals.difference_update(port.name for port in pedals)  # The unplugged are kept.
        self._pedals.update(one_port_each(pedals))
        view = [list_cards(client, end.direction, desktop) for end in self._ends]
        self._steady_looks = self._steady_looks + 1 if view == self._view else 0
        self._view = view
        if self._steady_looks == SETTLING_LOOKS:
            for end, cards in zip(self._ends, view, strict=True):
                end.review(cards)

    @property
    def cables(self) -> frozenset[Cable]:
        pedals = {Cable("midi_in", name) for name in self._pedals}
        return frozenset(self._input_cables() | self._output_cables() | pedals)

    @property
    def mono(self) -> bool:
        """Whether a single socket has to carry left and right."""
        return self._for_a_call or len(self.output.channels or self.output.sockets) == 1

    @property
    def output_name(self) -> str:
        names = [VIRTUAL_MIC_LABEL if self._for_a_call else "", self.output.name]
        return " and ".join(filter(None, names))

    @property
    def lacks_output(self) -> bool:
        return self.output in self._ends and self.output.card is None

    def labels(self, clients: tuple[str, ...]) -> tuple[str, ...]:
        """JACK's clients, by the names that the desktop showed for them."""
        known = {end.card.client: end.card.node.label for end in self._ends if end.card}
        return tuple(known.get(client, client) for client in clients)

    def _input_cables(self) -> set[Cable]:
        channels = self.input.channels or ()
        if heard_ports(channels) == channels:
            channels = tuple(range(MAX_LIVE_CHANNELS))
        return _cables("in", self.input.sockets, channels)

    def _output_cables(self) -> set[Cable]:
        channels = self.output.channels or tuple(range(MAX_LIVE_CHANNELS))
        return _cables("out", self.output.sockets, channels)


def _cables(prefix: str, sockets: tuple[str, ...], channels: tuple[int, ...]) -> set[Cable]:
    return {
        Cable(f"{prefix}_{number}", sockets[channel])
        for number, channel in enumerate(channels, 1)
        if channel < len(sockets)
    }
