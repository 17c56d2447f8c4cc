"""What a capture knows of a compressor, in units that hold at any sample rate.

    in - filter - high-pass -+------------------------------------ x - ceiling - high-pass - out
                             +- emphasis - detector - curve - smoothers -+

docs/capture.md explains each block. This module imports no numpy.
"""

from dataclasses import dataclass, field, fields
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from ..._errors import PresetError

MAX_POINTS = 256
NO_CEILING_DB = 100


class Limits(NamedTuple):
    low: float
    high: float
    sizes: range | None
    """How many numbers the field holds; None for one that is not in a list."""

    help: str


def _number(default: float, low: float, high: float, help: str) -> Any:
    return field(default=default, metadata={"limits": Limits(low, high, None, help)})


def _each(default: tuple[float, ...], low: float, high: float, help: str) -> Any:
    count = range(len(default), len(default) + 1)
    return field(default=default, metadata={"limits": Limits(low, high, count, help)})


def _table(default: tuple[float, ...], low: float, high: float, help: str) -> Any:
    count = range(2, MAX_POINTS + 1)
    return field(default=default, metadata={"limits": Limits(low, high, count, help)})


@dataclass(frozen=True, kw_only=True)
class Capture:
    """A compressor as numbers. With the defaults it passes audio unchanged."""

    rate_hz: float = _number(48_000, 8_000, 384_000, "The rate of the recordings.")
    polarity: float = _number(1, -1, 1, "-1 if the unit inverts, else 1.")

    filter_hz: tuple[float, ...] = _table((20, 20_000), 10, 192_000, "The filter's frequencies.")
    filter_db: tuple[float, ...] = _table((0, 0), -40, 40, "Its gain at each of them.")
    highpass_hz: tuple[float, ...] = _each(
        (0, 0), 0, 1_000, "The corners of the input and output capacitors; 0 for none."
    )

    detector_attack_ms: tuple[float, ...] = _each(
        (1, 1), 0.05, 1_000, "The detector's rise, for positive and negative samples."
    )
    detector_release_ms: tuple[float, ...] = _each((30, 30), 0.5, 20_000, "Its fall, likewise.")

    pre_gain_db: float = _number(0, -60, 60, "Added to the level before the curve.")
    curve_level_db: tuple[float, ...] = _table(
        (-60, 0), -120, 60, "The curve's input levels, as the peak of a 1 kHz sine in dBFS."
    )
    curve_gain_db: tuple[float, ...] = _table((0, 0), -80, 80, "The steady gain at each of them.")
    post_gain_db: float = _number(0, -100, 100, "Added to the gain after the curve.")

    smoother_attack_ms: tuple[float, ...] = _each(
        (2, 10, 100), 0.05, 20_000, "How fast each of three smoothers turns the gain down."
    )
    smoother_release_ms: tuple[float, ...] = _each(
        (30, 150, 1_000), 0.5, 60_000, "How fast each lets it back up."
    )
    smoother_weights: tuple[float, ...] = _each((1, 1, 1), 0, 1, "Their shares of the gain.")

    # Beyond Eichas and Zoelzer's model, which is what these defaults leave.
    emphasis_db: float = _number(0, -30, 30, "How much more the detector hears treble than bass.")
    emphasis_hz: float = _number(1_000, 30, 3_500, "Where the treble levels off.")
    feedback: float = _number(0, 0, 1, "0 if the detector hears the input; 1 is the output.")
    detector_floor_db: float = _number(-120, -120, 60, "The detector never falls under this.")
    detector_reach_db: float = _number(200, 1, 200, "How far over its own level it can hear.")
    release_haste: float = _number(0, -1, 2, "Release times go with the gain to this power.")
    smoother_exponent: float = _number(1, -2, 2, "The smoothers work on the gain to this power.")
    ceiling_db: float = _number(NO_CEILING_DB, -60, NO_CEILING_DB, "Where the output clips.")
    ceiling_knee: float = _number(0.3, 0.01, 1, "How far under the ceiling it starts to bend.")

    def __post_init__(self) -> None:
        for name, limits in LIMITS.items():
            object.__setattr__(self, name, _checked(name, getattr(self, name), limits))
        if abs(self.polarity) != 1:
            raise PresetError(f"polarity is 1 or -1, not {self.polarity:g}.")
        if sum(self.smoother_weights) < 1e-6:
            raise PresetError("smoother_weights cannot all be 0.")
        for across, along in (("filter_hz", "filter_db"), ("curve_level_db", "curve_gain_db")):
            points, values = getattr(self, across), getattr(self, along)
            if any(after - before < 1e-6 for before, after in pairwise(points)):
                raise PresetError(f"{across} must rise from each number to the next.")
            if len(points) != len(values):
                raise PresetError(
                    f"{along} needs {len(points)} numbers, one for each of {across}, "
                    f"not {len(values)}."
                )


LIMITS: dict[str, Limits] = {each.name: each.metadata["limits"] for each in fields(Capture)}


def _checked(name: str, value: object, limits: Limits) -> float | tuple[float, ...]:
    if limits.sizes is None:
        return _in_range(name, value, limits)
    if not isinstance(value, list | tuple) or len(value) not in limits.sizes:
        least, most = limits.sizes[0], limits.sizes[-1]
        count = f"{least} to {most}" if least < most else least
        raise PresetError(f"{name} is a list of {count} numbers.")
    return tuple(_in_range(name, each, limits) for each in value)


def _in_range(name: str, value: Any, limits: Limits) -> float:
    is_number = isinstance(value, float | Real) and not isinstance(value, bool)
    if not (is_number and limits.low <= value <= limits.high):
        raise PresetError(
            f"{name} takes numbers from {limits.low:g} to {limits.high:g}, not {value!r:.40}."
        )
    return float(value)
