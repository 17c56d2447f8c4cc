"""The widths of a WaveNet's array of layers, whole or sliced."""

from itertools import pairwise
from typing import NamedTuple

from .fields import Fields


class Widths(NamedTuple):
    channels: int
    bottleneck: int
    skip: int


def is_active(part: Fields, default: bool) -> bool:
    if not part.given or isinstance(part.value, bool):
        return part.otherwise(default).flag()
    return part["active"].otherwise(True).flag()


def setting(part: Fields, key: str) -> Fields:
    """Of a part that may be a bare `true`, or missing."""
    return (part if isinstance(part.value, dict) else Fields({}, part.path))[key]


def full_widths(array: Fields) -> Widths:
    channels = array["channels"].count()
    if not is_active(array["layer1x1"], True):
        array["bottleneck"].must_be(channels, "as there is no layer1x1")
    skip = bottleneck = array["bottleneck"].otherwise(channels).count()
    if is_active(array["head1x1"], False):
        skip = array["head1x1"]["out_channels"].count()
    return Widths(channels, bottleneck, skip)


def sliced_widths(array: Fields, size: float) -> Widths:
    full = full_widths(array)
    if not array["slimmable"].given:
        return full
    allowed = _allowed_channels(array["slimmable"], full.channels)
    channels = allowed[min(int(size * len(allowed)), len(allowed) - 1)]
    bottleneck, skip = (max(1, width * channels // full.channels) for width in full[1:])
    return Widths(channels, bottleneck, skip)


def _allowed_channels(slimmable: Fields, channels: int) -> list[int]:
    slimmable["method"].choice(["slice_channels_uniform"])
    field = setting(slimmable["kwargs"], "allowed_channels")
    if not field.given:
        return list(range(1, channels + 1))
    allowed = [item.count() for item in field.items()]
    if allowed[-1] != channels or any(a >= b for a, b in pairwise(allowed)):
        field.expected(f"a rising list that ends in {channels}")
    return allowed
