"""The kinds of field that a capture has, and their limits."""

from dataclasses import field
from numbers import Real
from typing import Any, NamedTuple

from ..._errors import PresetError

MAX_POINTS = 256


class Limits(NamedTuple):
    low: float
    high: float
    sizes: range | None
    """How many numbers the field holds; None for one that is not in a list."""

    help: str


def number(default: float, low: float, high: float, help: str) -> Any:
    return field(default=default, metadata={"limits": Limits(low, high, None, help)})


def each(default: tuple[float, ...], low: float, high: float, help: str) -> Any:
    count = range(len(default), len(default) + 1)
    return field(default=default, metadata={"limits": Limits(low, high, count, help)})


def table(default: tuple[float, ...], low: float, high: float, help: str) -> Any:
    count = range(2, MAX_POINTS + 1)
    return field(default=default, metadata={"limits": Limits(low, high, count, help)})


def checked(name: str, value: object, limits: Limits) -> float | tuple[float, ...]:
    if limits.sizes is None:
        return _in_range(name, value, limits)
    if not isinstance(value, list | tuple) or len(value) not in limits.sizes:
        least, most = limits.sizes[0], limits.sizes[-1]
        count = f"{least} to {most}" if least < most else least
        raise PresetError(f"{name} is a list of {count} numbers.")
    return tuple(_in_range(name, each, limits) for each in value)


def _in_range(name: str, value: Any, limits: Limits) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and limits.low <= value <= limits.high):
        raise PresetError(
            f"{name} takes numbers from {limits.low:g} to {limits.high:g}, not {value!r:.40}."
        )
    return float(value)
