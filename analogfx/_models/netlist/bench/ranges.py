"""A knob's range: as a comment or a preset states it, or else guessed from the parts."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from ..expression import ExpressionError, Name, evaluate, is_number, number
from ..parts import Part
from .circuit import Parameter

_UNITS = {"R": "ohms", "C": "F", "L": "H", "V": "V", "I": "A"}
_LARGEST = 1e15
_TERMS_CHECKED = 4000
"""For all the knobs together, so that guessing takes little time in the largest netlist."""
_BLANK_POT_OHMS = 100e3

_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?\w*"
_RANGES = [
    re.compile(pattern.replace("N", f"({_NUMBER})"), re.IGNORECASE)
    for pattern in (
        r"\bmin\w* ?[=:]? ?N[ ,;]*max\w* ?[=:]? ?N",
        r"(?<![\w.])N ?(?:\.\.\.?|\u2026|\u2013| to ) ?N",
        r"\[ ?N ?[, ] ?N",
        r"\b(?:range|knob) ?[=:(]? ?N ?[, :-] ?N",
        r"^\(?N ?[, -] ?N\)?(?:,? (?:log|lin)\w*)?$",
    )
]
_TAPER = re.compile(r"\b(?:(log|logarithmic)|lin|linear)\b", re.IGNORECASE)


class Range(NamedTuple):
    low: float
    high: float
    logarithmic: bool


def range_in(text: str) -> Range | None:
    """As in "0 to 10", "1k..1meg log" or "min=0 max=1". Two decades or more make a log taper."""
    text = " ".join(text[:200].split())
    for found in filter(None, (pattern.search(text) for pattern in _RANGES)):
        if all(map(is_number, found.groups())):
            low, high = sorted(map(number, found.groups()))
            taper = _TAPER.search(text)
            is_logarithmic = bool(taper[1]) if taper else high >= 100 * low
            return Range(low, high, is_logarithmic and low > 0) if low < high else None
    return None


def stated(name: str, default: float, span: Range, users: Sequence[Part]) -> Parameter:
    return Parameter(name, min(max(default, span.low), span.high), *span, _unit(name, users))


def guessed(name: str, defaults: Mapping[str, float], users: Sequence[Part]) -> Parameter:
    """A range around the default, in which none of the parts that use it goes negative."""
    default, unit = defaults[name], _unit(name, users)

    still = [part for part in users if part.kind not in ("BV", "BI") and part.value]
    sizes = accumulate(part.value.terms for part in still if part.value)
    share = _TERMS_CHECKED / len(defaults)
    checked = [part for part, size in zip(still, sizes, strict=True) if size <= share]

    def is_sound(value: float) -> bool:
        values = {**defaults, name: value}
        return all(_is_sound(part, values) for part in checked)

    usual = _usual_range(default, unit, in_device=any(part.model for part in users))
    if not is_sound(default):
        return Parameter(name, default, *usual, unit)
    low, high = (_furthest(default, end, is_sound) for end in usual[:2])
    if low == high:
        return Parameter(name, default, *usual, unit)
    if usual.logarithmic and high < usual.high and is_sound(0):  # one leg of a pot
        return Parameter(name, default, 0, high, unit=unit)
    knob = Parameter(name, default, low, high, usual.logarithmic, unit)
    if usual[:2] == (0, 1) and 0 < default < 1:
        return knob
    least = 0 if low > 0 and is_sound(0) else low / _LARGEST if 0 < low == usual.low else low
    return replace(knob, least=least, most=math.inf if is_sound(_LARGEST) else high)


def _unit(name: str, users: Sequence[Part]) -> str:
    units = {_UNITS.get(part.kind, "") for part in users if part.value == Name(name)}
    return units.pop() if len(units) == 1 else ""


def _usual_range(default: float, unit: str, *, in_device: bool) -> Range:
    if default < 0:
        return Range(2 * default, 0 if unit else -2 * default, False)
    if default == 0:
        return Range(0, {"ohms": _BLANK_POT_OHMS, "F": 1e-6, "A": 1e-3}.get(unit, 1), False)
    if unit == "V":
        return Range(0, 2 * default, False)
    if not (unit or in_device) and 0.01 <= default <= 10:
        return Range(0, 1 if default <= 1 else 10, False)
    return Range(_rounded(default / 10), _rounded(default * 10), True)


def _is_sound(part: Part, values: Mapping[str, float]) -> bool:
    if part.value is None:
        return True
    try:
        value = evaluate(part.value, values)
    except ExpressionError:
        return False
    return abs(value) <= 1 if part.kind == "K" else value >= 0 or part.kind not in ("R", "C", "L")


def _furthest(good: float, goal: float, is_sound: Callable[[float], bool]) -> float:
    """The last round number that is sound, on the way from `good` to `goal`."""
    if is_sound(goal):
        return goal
    start, bad = good, goal
    for _ in range(24):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if is_sound(middle) else (good, middle)
    places = 3 - math.floor(math.log10(max(abs(start), abs(bad), 1 / _LARGEST)))
    tries = (round(bad, places), round(good + (start - good) / 100, places))
    return next(
        (each for each in tries if is_sound(each) and (each - start) * (goal - start) >= 0), start
    )


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")
