"""The plug-in's two streams in the guise of a JACK client, so that one router serves both."""

from dataclasses import dataclass

from ...._errors import RunError
from ...engine import MAX_LIVE_CHANNELS
from ..pipewire.connection import Connection
from ..pipewire.graph import Node, Port
from ..pipewire.registry import NO_ID


@dataclass(frozen=True)
class ClientPort:
    """The part of JACK-Client's `Port` that is used."""

    owner: str
    shortname: str
    is_input: bool
    id: int = NO_ID
    uuid: int = 0
    is_physical: bool = False

    @property
    def name(self) -> str:
        return f"{self.owner}:{self.shortname}"


class StreamClient:
    """It sees the graph as it was at the last `look`. A refusal is a `JackError`."""

    JackError = RunError
    midi_inports = ()

    def __init__(self, connection: Connection, name: str) -> None:
        self.name = name
        self._connection = connection
        self.look()

    def look(self) -> None:
        graph = self._connection.look()
        ours = [node for node in graph.nodes if node.name == self.name]
        self.inports = self._numbered("in", [port for node in ours for port in node.sinks])
        sources = [port for node in ours for port in node.sources if not port.is_monitor]
        self.outports = self._numbered("out", sources)
        self._links = graph.links
        self._theirs = [
            _their_port(node, port)
            for node in graph.nodes
            for port in node.ports
            if port.is_audio and node.name != self.name
        ]

    def get_ports(
        self, is_input: bool = False, is_midi: bool = False, **_: bool
    ) -> list[ClientPort]:
        return [] if is_midi else [port for port in self._theirs if port.is_input == is_input]

    def get_port_by_name(self, name: str) -> ClientPort:
        for port in self._theirs:
            if port.name == name:
                return port
        raise RunError(f"PipeWire has no port {name}.")

    def get_all_connections(self, ours: ClientPort) -> list[ClientPort]:
        ends = [{link.output_port, link.input_port} for link in self._links]
        return [port for port in self._theirs if {ours.id, port.id} in ends]

    def connect(self, source: ClientPort | str, sink: ClientPort | str) -> None:
        ends = self._id(source), self._id(sink)
        if NO_ID in ends:
            raise RunError("The session manager has not made our ports yet.")
        self._connection.create_link(*ends)

    def disconnect(self, source: ClientPort | str, sink: ClientPort | str) -> None:
        for link in self._links:
            if (link.output_port, link.input_port) == (self._id(source), self._id(sink)):
                self._connection.destroy(link.id)

    def _id(self, port: ClientPort | str) -> int:
        return (self.get_port_by_name(port) if isinstance(port, str) else port).id

    def _numbered(self, prefix: str, ports: list[Port]) -> list[ClientPort]:
        ids = [port.id for port in ports] + [NO_ID] * MAX_LIVE_CHANNELS
        return [
            ClientPort(self.name, f"{prefix}_{number}", prefix == "in", port_id)
            for number, port_id in enumerate(ids[:MAX_LIVE_CHANNELS], 1)
        ]


def _their_port(node: Node, port: Port) -> ClientPort:
    return ClientPort(
        owner=node.name.replace(":", " "),
        shortname=port.name,
        is_input=not port.is_output,
        id=port.id,
        uuid=port.serial + 1,
        is_physical=port in node.sockets("input" if port.is_output else "output"),
    )
