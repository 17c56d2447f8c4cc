"""The process's own connection to a PipeWire server. It carries no audio."""

import errno
import threading
import time
from collections.abc import Mapping
from functools import partial
from typing import Any, Self

from ...._errors import RunError
from . import library as pw
from .graph import Graph
from .registry import NO_ID, assemble

PATIENCE_S = 5.0
WAKING_MS = 100
CORE_ID = 0
INTERFACE, VERSION = "PipeWire:Interface:", 3
CONTEXT = b"support.dbus = false  module.rt = false"
NOT_RUNNING = "PipeWire is not running."


class NoPipeWireError(RunError):
    """PipeWire is not installed, is not running, or has died since."""


class Connection:
    """Any thread may call it. Each call waits for the server, and raises RunError if that fails.

    It has no thread of its own: news arrives during the calls.
    """

    def __init__(self) -> None:
        try:
            self._library = pw.load()
        except OSError as error:
            raise NoPipeWireError(NOT_RUNNING) from error
        self._lock = threading.RLock()
        self._objects: dict[int, tuple[str, dict[str, str]]] = {}
        self._metadata: dict[str, dict[str, str]] = {}
        self._graph: Graph | None = None
        self._listeners: list[pw.Listener] = []
        self._made: dict[int, int] = {}
        self._answered, self._refusal, self._dead = -1, "", False
        self._loop = self._context = 0
        try:
            self._connect()
        except BaseException:
            self.close()
            raise

    @property
    def alive(self) -> bool:
        """False once a call has found the server dead, and after `close`. Never blocks."""
        return not self._dead

    def look(self) -> Graph:
        """The graph as it is now."""
        with self._lock:
            listeners = len(self._listeners)
            self._round_trip()
            if len(self._listeners) != listeners:  # the defaults have only just been asked for
                self._round_trip()
            self._graph = self._graph or assemble(self._objects, self._metadata)
            return self._graph

    def create_node(self, properties: Mapping[str, str], factory: str = "adapter") -> int:
        """Returns its id. It goes with this connection. Its ports may come a little later."""
        return self._create(factory, "Node", properties)

    def create_link(self, output_port: int, input_port: int) -> int:
        """Returns its id. It goes with this connection, or with either port."""
        ends = {"link.output.port": str(output_port), "link.input.port": str(input_port)}
        return self._create("link-factory", "Link", ends)

    def destroy(self, object_id: int) -> None:
        """A node or a link, whoever made it. One that has gone already is no error."""
        with self._lock:
            self._round_trip()
            if object_id in self._objects:
                pw.REGISTRY_DESTROY.call(self._registry, object_id)
                self._round_trip()

    def close(self) -> None:
        self._dead = True  # which ends another thread's wait
        with self._lock:
            if self._context:
                self._library.pw_context_destroy(self._context)
            if self._loop:
                self._library.pw_loop_destroy(self._loop)
            self._loop = self._context = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _connect(self) -> None:
        library = self._library
        pw.hush()
        self._loop = library.pw_loop_new(None)
        if self._loop:
            settings = library.pw_properties_new_string(CONTEXT)
            self._context = library.pw_context_new(self._loop, settings, 0)
        pw.hush()
        self._core = self._context and library.pw_context_connect(self._context, None, 0)
        if not self._core:
            raise NoPipeWireError(NOT_RUNNING)
        self._registry = pw.CORE_GET_REGISTRY.call(self._core, VERSION, 0)
        self._listeners += [
            pw.Listener(self._core, {pw.ON_DONE: self._on_done, pw.ON_ERROR: self._on_error}),
            pw.Listener(
                self._registry,
                {pw.ON_GLOBAL: self._on_global, pw.ON_GLOBAL_REMOVE: self._on_global_remove},
            ),
        ]

    def _create(self, factory: str, kind: str, properties: Mapping[str, str]) -> int:
        with self._lock:
            self._round_trip()
            self._refusal = ""
            what = (factory.encode(), f"{INTERFACE}{kind}".encode(), VERSION)
            proxy = pw.CORE_CREATE_OBJECT.call(self._core, *what, pw.SpaDict.of(properties), 0)
            object_id: int = NO_ID
            deadline_s = time.monotonic() + PATIENCE_S
            while proxy and object_id == NO_ID and not self._refusal:
                self._round_trip(deadline_s)
                object_id = self._library.pw_proxy_get_bound_id(proxy)
            if object_id == NO_ID:
                if proxy:
                    self._library.pw_proxy_destroy(proxy)
                raise RunError(f"PipeWire refused a {kind.lower()}: {self._refusal}.")
            self._made[object_id] = proxy
            return object_id

    def _round_trip(self, deadline_s: float | None = None) -> None:
        """The server answers in order, so all that it said before has then been heard."""
        if self._dead:
            raise NoPipeWireError(NOT_RUNNING)
        deadline_s = deadline_s or time.monotonic() + PATIENCE_S
        control = pw.control_of(self._loop)
        question = pw.CORE_SYNC.call(self._core, CORE_ID, 0)
        pw.LOOP_ENTER.call(control)
        try:
            while self._answered != question:
                if not self.alive:
                    raise NoPipeWireError(NOT_RUNNING)
                if time.monotonic() > deadline_s:
                    raise RunError("PipeWire does not answer. Restart it.")
                pw.LOOP_ITERATE.call(control, WAKING_MS)
        finally:
            pw.LOOP_LEAVE.call(control)

    def _on_done(self, _: Any, proxy_id: int, question: int) -> None:
        if proxy_id == CORE_ID:
            self._answered = question

    def _on_error(self, _: Any, proxy_id: int, question: int, code: int, message: bytes) -> None:
        self._refusal = pw.text(message)
        if proxy_id == CORE_ID and -code in (errno.EPIPE, errno.ECONNRESET):
            self._dead = True

    def _on_global(
        self, _: Any, object_id: int, rights: int, interface: bytes, version: int, said: Any
    ) -> None:
        kind = pw.text(interface).removeprefix(INTERFACE)
        properties = said.contents.read() if said else {}
        self._objects[object_id], self._graph = (kind, properties), None
        if kind == "Metadata" and properties.get("metadata.name") in ("default", "settings"):
            notes = self._metadata[properties["metadata.name"]] = {}
            if proxy := pw.REGISTRY_BIND.call(self._registry, object_id, interface, VERSION, 0):
                handlers = {pw.ON_PROPERTY: partial(self._on_property, notes)}
                self._listeners.append(pw.Listener(proxy, handlers))

    def _on_global_remove(self, _: Any, object_id: int) -> None:
        self._objects.pop(object_id, None)
        self._graph = None
        if proxy := self._made.pop(object_id, None):
            self._library.pw_proxy_destroy(proxy)

    def _on_property(
        self, notes: dict[str, str], _: Any, subject: int, key: bytes, kind: bytes, value: bytes
    ) -> int:
        if subject == CORE_ID:
            self._graph = None
            if key:
                notes[pw.text(key)] = pw.text(value)
            else:
                notes.clear()
        return 0


def look_once() -> Graph | None:
    """None if PipeWire is not running."""
    try:
        with Connection() as connection:
            return connection.look()
    except NoPipeWireError:
        return None
