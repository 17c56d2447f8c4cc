"""A JACK client's connections: chosen at the start, then remembered and made again."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from ...._errors import UsageError
from ...engine import MAX_LIVE_CHANNELS
from ..base import Request

PATIENT_LOOKS = 3
"""A client that leaves is disconnected just before its ports go. That is not the user's doing."""


class Cable(NamedTuple):
    ours: str
    """Without the client's name."""
    theirs: str


def heard_ports(channels: tuple[int, ...]) -> tuple[int, ...]:
    """Our input for each of the card's channels: the same number, if we have that many."""
    fits = all(channel < MAX_LIVE_CHANNELS for channel in channels)
    return channels if fits else tuple(range(len(channels)))


def cables_to_card(client: Any, request: Request) -> set[Cable]:
    sources = _card_ports(client, "input", request.input)
    sinks = _card_ports(client, "output", request.output)
    channels = request.input_channels
    if sources and channels and max(channels) >= len(sources):
        card = sources[0].partition(":")[0]
        highest = max(channels) + 1
        raise UsageError(f'"{card}" has no input channel {highest}: it has {len(sources)}.')
    if not (sources and channels):
        sources = []
    elif heard_ports(channels) != channels:
        sources = [sources[channel] for channel in channels]
    pedals = client.get_ports(is_midi=True, is_output=True, is_physical=True)
    return {
        *(Cable(f"in_{n}", name) for n, name in enumerate(sources[:MAX_LIVE_CHANNELS], 1)),
        *(Cable(f"out_{n}", name) for n, name in enumerate(sinks[:MAX_LIVE_CHANNELS], 1)),
        *(Cable("midi_in", port.name) for port in pedals),
    }


def _card_ports(client: Any, direction: str, wanted: str | None) -> list[str]:
    # What the card hears comes out of its ports, and the other way round.
    kind = {"is_audio": True, "is_output" if direction == "input" else "is_input": True}
    physical = [port.name for port in client.get_ports(is_physical=True, **kind)]
    if wanted is None:
        return physical
    present = [port.name for port in client.get_ports(**kind)]
    for names in (physical, present):
        if found := [name for name in names if wanted.casefold() in name.casefold()]:
            return found
    listing = ", ".join(dict.fromkeys(name.partition(":")[0] for name in present)) or "none"
    raise UsageError(f'JACK has no {direction} device "{wanted}". These are present: {listing}.')


class Patchbay:
    """Follows what the user connects and disconnects. A cable whose far end goes is kept."""

    def __init__(self, jack: Any, client: Any, cables: Iterable[Cable]) -> None:
        self._refusal, self._client = jack.JackError, client
        self._waiting = set(cables)
        self._unseen_looks: dict[Cable, int] = {}
        self._hardware: set[str] = set()
        self.cables = frozenset(self._waiting)
        """Connected or waiting. Any thread may read this, and the next."""
        self.unplugged: tuple[str, ...] = ()
        """The devices whose ports are waited for."""

    def tend(self) -> None:
        """Call it a few times a second. It may block."""
        client, seen = self._client, set()
        ours = {p.shortname: p for p in (*client.inports, *client.outports, *client.midi_inports)}
        for name, port in ours.items():
            for peer in client.get_all_connections(port):
                seen.add(Cable(name, peer.name))
                if peer.is_physical:
                    self._hardware.add(peer.name)
        for cable in self._unseen_looks.keys() - seen:
            self._unseen_looks[cable] += 1
            if not self._exists(cable.theirs):
                self._waiting.add(cable)
            if cable in self._waiting or self._unseen_looks[cable] > PATIENT_LOOKS:
                del self._unseen_looks[cable]
        seen |= {c for c in self._waiting - seen if self._connect(ours[c.ours], c.theirs)}
        self._waiting -= seen
        self._unseen_looks |= dict.fromkeys(seen, 0)
        self.cables = frozenset(self._waiting | self._unseen_looks.keys())
        gone = self._hardware.intersection(cable.theirs for cable in self._waiting)
        self.unplugged = tuple(sorted({name.partition(":")[0] for name in gone}))

    def _exists(self, name: str) -> bool:
        with suppress(self._refusal):
            self._client.get_port_by_name(name)
            return True
        return False

    def _connect(self, port: Any, theirs: str) -> bool:
        if self._exists(theirs):
            with suppress(self._refusal):  # its client may not be active yet
                self._client.connect(*((theirs, port) if port.is_input else (port, theirs)))
                return True
        return False
