"""Pointers as plain numbers, which any library's cffi or ctypes can take."""

from typing import Any

from ..._native import ffi, lib


def address_of(target: Any) -> int:
    """Of a cffi pointer's target, or of the engine's function with that name."""
    pointer = ffi.addressof(lib, target) if isinstance(target, str) else target
    return int(ffi.cast("uintptr_t", pointer))
