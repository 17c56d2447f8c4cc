"""--virtual-mic: a source that other programs can choose, fed by this process's output."""

import threading
from contextlib import suppress
from typing import Self

from ...._errors import RunError
from ...errand import CLOSING_PATIENCE_S, Errand
from ..jack.cards import VIRTUAL_MIC, VIRTUAL_MIC_LABEL
from . import library as pw
from .connection import Connection, NoPipeWireError, look_once
from .graph import Graph, Node

PROPERTIES = {
    "factory.name": "support.null-audio-sink",
    "node.name": VIRTUAL_MIC,
    "node.description": VIRTUAL_MIC_LABEL,
    "media.class": "Audio/Source/Virtual",
    "audio.position": "MONO",
    "audio.format": "F32P",
    "priority.session": "1",  # it becomes the default only if the user says so
    "priority.driver": "1",  # a real card keeps the time, and needs no resampling
    "monitor.channel-volumes": "true",  # or the desktop's mute and volume would do nothing
}
TENDING_S = 0.1
NO_PIPEWIRE = (
    "--virtual-mic needs PipeWire, which is not running. Without it, install BlackHole (macOS) or "
    "VB-Cable (Windows), play into that with --output, and choose it as the call's microphone."
)
TAKEN = "Another analogfx is already the virtual microphone. Stop it, or leave out --virtual-mic."


class VirtualMicrophone:
    """It stands apart from the back end, so a call stays on it while the audio is away.

    The node belongs to our connection, so the server removes it however the process ends.
    """

    def __init__(self, wait: bool = False) -> None:
        """Raises RunError if there is one already or, unless told to wait, if PipeWire is away."""
        self._connection: Connection | None = None
        self._node_id: int | None = None
        self._tender: Errand[None] | None = None
        self._ending = threading.Event()
        try:
            pw.load()
        except OSError as error:
            raise RunError(NO_PIPEWIRE) from error
        graph = look_once()
        if graph is None and not wait:
            raise RunError(NO_PIPEWIRE)
        if graph and graph.node(VIRTUAL_MIC):
            raise RunError(TAKEN)

    def appear(self) -> None:
        """From now on, on whatever server runs. Raises RunError if the present one refuses."""
        if self._tender is None:
            try:
                with suppress(NoPipeWireError):
                    self._tend()
            finally:
                self._tender = Errand(self._keep_tending)

    def close(self) -> None:
        self._ending.set()
        if self._tender:
            self._tender.wait(CLOSING_PATIENCE_S)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _keep_tending(self) -> None:
        while not self._ending.wait(TENDING_S):
            with suppress(RunError):  # the server is away, or a port has just gone
                self._tend()
        self._disconnect()

    def _tend(self) -> None:
        if not (self._connection and self._connection.alive):
            self._disconnect()
            self._connection = Connection()
        graph = self._connection.look()
        # Of two that were made in the same moment, both makers see the same one first.
        node = graph.node(VIRTUAL_MIC)
        if node is None:
            self._node_id = self._connection.create_node(PROPERTIES)
            graph = self._connection.look()
            node = graph.node(VIRTUAL_MIC)
        if node and node.id != self._node_id:
            self._disconnect()
            raise RunError(TAKEN)
        if node and (ends := _missing_link(graph, node)):
            self._connection.create_link(*ends)

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = self._node_id = None


def _missing_link(graph: Graph, microphone: Node) -> tuple[int, int] | None:
    """From our first output only: it has the mean of left and right, and links add up."""
    ours = [n for n in graph.nodes if n.process == microphone.process and n is not microphone]
    outputs = [port for node in ours for port in node.sources if not port.is_monitor]
    if not (microphone.process and outputs and microphone.sinks):
        return None
    ends = outputs[0].id, microphone.sinks[0].id
    linked = any((link.output_port, link.input_port) == ends for link in graph.links)
    return None if linked else ends
