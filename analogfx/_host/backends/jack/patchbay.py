"""A JACK client's connections: chosen at the start, then remembered and made again."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

PATIENT_LOOKS = 3
"""A client that leaves is disconnected just before its ports go. That is not the user's doing."""


class Cable(NamedTuple):
    ours: str
    """Without the client's name."""
    theirs: str


class Patchbay:
    """Follows what the user connects and disconnects. A cable whose far end goes is kept."""

    def __init__(self, jack: Any, client: Any, cables: Iterable[Cable]) -> None:
        self._refusal, self._client = jack.JackError, client
        self._waiting = set(cables)
        self._unseen_looks: dict[Cable, int] = {}
        self._pulled: set[Cable] = set()  # which PipeWire goes on showing for a moment
        self._planned: frozenset[Cable] = frozenset()  # a virtual card is not marked physical
        self._hardware: set[str] = set()
        self.cables = frozenset(self._waiting)
        """Connected or waiting. Any thread may read this, and the next."""
        self.unplugged: tuple[str, ...] = ()
        """The devices whose ports are waited for."""

    def replace(self, old: frozenset[Cable], new: frozenset[Cable]) -> None:
        """Pull out some cables now, and plug in others at the next `tend`. The rest stay."""
        for cable in old - new:
            port = self._ours()[cable.ours]
            with suppress(self._refusal):  # the user has pulled it already, or its port has gone
                self._client.disconnect(*_in_order(port, cable.theirs))
            self._waiting.discard(cable)
            self._unseen_looks.pop(cable, None)
        self._pulled = {*self._pulled, *old} - new
        self._waiting |= new - old
        self._planned = new
        self.cables = self.cables - (old - new) | (new - old)

    def tend(self) -> None:
        """Call it a few times a second. It may block."""
        client, ours, seen = self._client, self._ours(), set()
        for name, port in ours.items():
            for peer in client.get_all_connections(port):
                seen.add(Cable(name, peer.name))
                if peer.is_physical or Cable(name, peer.name) in self._planned:
                    self._hardware.add(peer.name)
        self._pulled &= seen
        seen -= self._pulled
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
        awaited = self._hardware.intersection(cable.theirs for cable in self._waiting)
        gone = [name for name in awaited if not self._exists(name)]
        self.unplugged = tuple(sorted({name.partition(":")[0] for name in gone}))

    def _ours(self) -> dict[str, Any]:
        client = self._client
        return {p.shortname: p for p in (*client.inports, *client.outports, *client.midi_inports)}

    def _exists(self, name: str) -> bool:
        with suppress(self._refusal):
            self._client.get_port_by_name(name)
            return True
        return False

    def _connect(self, port: Any, theirs: str) -> bool:
        with suppress(self._refusal):  # it is not there, or its client is not active yet
            if self._client.get_port_by_name(theirs).is_physical:
                self._hardware.add(theirs)
            self._client.connect(*_in_order(port, theirs))
            return True
        return False


def _in_order(ours: Any, theirs: str) -> tuple[Any, Any]:
    return (theirs, ours) if ours.is_input else (ours, theirs)
