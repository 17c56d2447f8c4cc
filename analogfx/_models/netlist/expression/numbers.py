"""Numbers as SPICE and schematics write them: 1e3, 2.2uF, 1Meg, 4k7, 2R2."""

import math
import re

from .errors import ExpressionError

MICRO = "\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}"
OHM = "\N{GREEK SMALL LETTER OMEGA}"  # either ohm sign, in lower case
METRES_PER_MIL = 25.4e-6

_POWERS = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15}
_POWERS |= dict.fromkeys(MICRO, -6)
_SCALE = "|".join(_POWERS)
_UNIT = f"[a-z{OHM}]*"
_PLAIN = re.compile(
    rf"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:e([+-]?[0-9]{{1,4}}))?(mil|{_SCALE})?{_UNIT}"
)
_LETTER_FOR_POINT = re.compile(rf"([+-]?[0-9]+)({_SCALE}|[rv{OHM}])([0-9]+){_UNIT}")


def is_number(text: str) -> bool:
    text = text.lower()
    return bool(_PLAIN.fullmatch(text) or _LETTER_FOR_POINT.fullmatch(text))


def number(text: str) -> float:
    """Case does not count, so 1M is a thousandth. Letters after the scale are a unit."""
    if found := _PLAIN.fullmatch(text.lower()):
        digits, exponent, scale = found.groups()
        value = float(f"{digits}e{int(exponent or 0) + _POWERS.get(scale, 0)}")
        value *= METRES_PER_MIL if scale == "mil" else 1
    elif found := _LETTER_FOR_POINT.fullmatch(text.lower()):
        whole, scale, fraction = found.groups()
        value = float(f"{whole}.{fraction}e{_POWERS.get(scale, 0)}")
    else:
        raise ExpressionError(f'"{text[:40]}" is not a number. Write it like 4700, 4.7k or 4k7.')
    if not math.isfinite(value):
        raise ExpressionError(f'"{text[:40]}" is too large a number.')
    return value
