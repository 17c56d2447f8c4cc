"""The little of libpipewire's binary interface that a connection needs. It takes no headers."""

import ctypes
import os
from collections.abc import Callable, Mapping
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_size_t, c_uint32, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "pw_init": (None, c_void_p, c_void_p),
    "pw_log_set_level": (None, c_int),
    "pw_loop_new": (c_void_p, c_void_p),
    "pw_loop_destroy": (None, c_void_p),
    "pw_properties_new_string": (c_void_p, c_char_p),
    "pw_context_new": (c_void_p, c_void_p, c_void_p, c_size_t),
    "pw_context_connect": (c_void_p, c_void_p, c_void_p, c_size_t),
    "pw_context_destroy": (None, c_void_p),
    "pw_proxy_add_object_listener": (None, c_void_p, c_void_p, c_void_p, c_void_p),
    "pw_proxy_get_bound_id": (c_uint32, c_void_p),
    "pw_proxy_destroy": (None, c_void_p),
}
"""What each returns, then what it takes."""
HOOK_WORDS = 8
"""Room for a `spa_hook`, which has six."""


class _Item(ctypes.Structure):
    _fields_ = (("key", c_char_p), ("value", c_char_p))


class SpaDict(ctypes.Structure):
    _fields_ = (("flags", c_uint32), ("count", c_uint32), ("items", POINTER(_Item)))

    @classmethod
    def of(cls, properties: Mapping[str, str]) -> "SpaDict":
        items = [_Item(key.encode(), value.encode()) for key, value in properties.items()]
        return cls(0, len(items), (_Item * len(items))(*items))

    def read(self) -> dict[str, str]:
        return {text(item.key): text(item.value) for item in self.items[: self.count]}


class _Interface(ctypes.Structure):
    _fields_ = (
        ("type", c_char_p),
        ("version", c_uint32),
        ("methods", POINTER(c_void_p)),
        ("data", c_void_p),
    )


class Slot(NamedTuple):
    """A place in a table of methods or events. Place 0 holds the table's version."""

    place: int
    signature: Any

    def call(self, interface: int, *arguments: Any) -> Any:
        """What the headers' macros do."""
        found = _Interface.from_address(interface)
        return self.signature(found.methods[self.place])(found.data, *arguments)


def _slot(place: int, result: Any, *arguments: Any) -> Slot:
    return Slot(place, CFUNCTYPE(result, c_void_p, *arguments))


LOOP_ENTER = _slot(3, None)
LOOP_LEAVE = _slot(4, None)
LOOP_ITERATE = _slot(5, c_int, c_int)
CORE_SYNC = _slot(3, c_int, c_uint32, c_int)
CORE_GET_REGISTRY = _slot(6, c_void_p, c_uint32, c_size_t)
CORE_CREATE_OBJECT = _slot(7, c_void_p, c_char_p, c_char_p, c_uint32, POINTER(SpaDict), c_size_t)
REGISTRY_BIND = _slot(2, c_void_p, c_uint32, c_char_p, c_uint32, c_size_t)
REGISTRY_DESTROY = _slot(3, c_int, c_uint32)

ON_DONE = _slot(2, None, c_uint32, c_int)
ON_ERROR = _slot(4, None, c_uint32, c_int, c_int, c_char_p)
ON_GLOBAL = _slot(1, None, c_uint32, c_uint32, c_char_p, c_uint32, POINTER(SpaDict))
ON_GLOBAL_REMOVE = _slot(2, None, c_uint32)
ON_PROPERTY = _slot(1, c_int, c_uint32, c_char_p, c_char_p, c_char_p)
EVENT_PLACES = 16
"""More than any table of events has."""


class Listener:
    """Hears a proxy's events. Keep it for as long as the proxy lives."""

    def __init__(self, proxy: int, handlers: Mapping[Slot, Callable[..., Any]]) -> None:
        self._hook = (c_void_p * HOOK_WORDS)()
        self._table = (c_void_p * EVENT_PLACES)()
        self._callbacks = {slot: slot.signature(handler) for slot, handler in handlers.items()}
        for slot, callback in self._callbacks.items():
            self._table[slot.place] = ctypes.cast(callback, c_void_p)
        load().pw_proxy_add_object_listener(proxy, self._hook, self._table, None)


@cache
def load() -> Any:
    """Raises OSError if PipeWire is not installed."""
    library = ctypes.CDLL("libpipewire-0.3.so.0")
    for name, (result, *arguments) in FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    library.pw_init(None, None)
    return library


def module_folder() -> Path:
    """Where the loaded library finds its modules."""
    if named := os.environ.get("PIPEWIRE_MODULE_DIR"):
        return Path(named.split(os.pathsep)[0])
    found = (c_char_p * 4)()  # a `Dl_info`, which starts with the file's name
    ctypes.CDLL(None).dladdr(load().pw_init, found)
    return Path(os.fsdecode(found[0] or b"")).with_name("pipewire-0.3")


def hush() -> None:
    """Its remarks would be printed over the meters. Each new context turns them on again."""
    if "PIPEWIRE_DEBUG" not in os.environ:
        load().pw_log_set_level(0)


def control_of(loop: int) -> int:
    """The third member of a `pw_loop`, which the LOOP_ methods belong to."""
    return (c_void_p * 3).from_address(loop)[2] or 0


def text(raw: bytes | None) -> str:
    return (raw or b"").decode(errors="replace")
