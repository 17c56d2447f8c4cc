"""What PipeWire knows of the devices behind JACK's ports."""

import time
from contextlib import suppress
from typing import Any

from ...._errors import RunError
from ..base import USUAL_RATE_HZ
from ..pipewire.client import ask_for_block
from ..pipewire.connection import Connection
from ..pipewire.graph import Direction, Graph
from .cards import Node

FRESH_S = 0.05
"""One look at the server serves for a whole list of ports."""
SERIAL_BITS = 0xFFFFFFFF


class PipeWireDesktop:
    """Raises NoPipeWireError if there is no server."""

    def __init__(self, block_frames: int | None, rate_hz: int | None = None) -> None:
        """Make it before the audio joins, since it asks for the block size.

        `rate_hz` is what the graph was last seen to run at, if that was not its usual rate.
        """
        self.connection = Connection()
        try:
            ask_for_block(block_frames, rate_hz or self.connection.look().rate_hz or USUAL_RATE_HZ)
        except BaseException:
            self.close()
            raise
        self._graph = Graph()
        self._nodes: dict[int, Node] = {}
        self._looked_s = -FRESH_S

    def node(self, port: Any) -> Node | None:
        serial = (port.uuid & SERIAL_BITS) - 1  # PipeWire makes the one of the other
        if serial not in self._nodes or time.monotonic() > self._looked_s + FRESH_S:
            with suppress(RunError):  # a dead server is the back end's to notice
                self._look()
        return self._nodes.get(serial)

    def lost_server(self) -> bool:
        with suppress(RunError):
            self.connection.look()
            return False
        return True

    def close(self) -> None:
        self.connection.close()

    def _look(self) -> None:
        graph = self.connection.look()
        self._looked_s = time.monotonic()
        if graph is not self._graph:
            self._graph, self._nodes = graph, _nodes_by_serial(graph)


def _nodes_by_serial(graph: Graph) -> dict[int, Node]:
    found = {}
    for node in graph.nodes:
        for port in node.ports:
            direction: Direction = "input" if port.is_output else "output"
            offered = port in node.sockets(direction)
            found[port.serial] = Node(
                name=node.name,
                label=node.label,
                default=offered and graph.default(direction) is node,
                chosen=offered and graph.chosen.get(direction) == node.name,
                priority=node.priority,
            )
    return found
