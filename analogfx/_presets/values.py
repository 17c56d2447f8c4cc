"""One control's value from text, in the spellings that people use."""

import re

from .._effects.controls import Control, Knob, PartValue, Switch, Toggle, Value
from .._errors import PresetError, suggest
from .._text import name_key
from .._yaml.fault import quoted

_MAX_LENGTH = 100

_TOGGLE_WORDS = {
    **dict.fromkeys(("true", "on", "yes", "1"), True),
    **dict.fromkeys(("false", "off", "no", "0"), False),
}

# For each unit, the suffixes that a number may carry and the power of ten that each stands for.
_SUFFIXES = {
    "dB": {"db": 0, "dbfs": 0},
    "Hz": {"hz": 0, "k": 3, "khz": 3},
    "ms": {"ms": 0, "s": 3},
    "uF": {"uf": 0, "u": 0, "\N{GREEK SMALL LETTER MU}f": 0},
}

_PREFIXES = {
    **{"p": -12, "n": -9, "u": -6, "\N{GREEK SMALL LETTER MU}": -6, "m": -3, "r": 0},
    **{"k": 3, "meg": 6, "g": 9, "t": 12},
}
_PART_UNITS = {
    "ohms": ("ohm", "ohms", "\N{GREEK SMALL LETTER OMEGA}"),
    **{unit: (unit.lower(),) for unit in "FHVA"},
}
_PART_VALUE = re.compile(
    rf"(?P<whole>[-+]?[0-9]*\.?[0-9]+) ?(?P<prefix>meg|{'|'.join(_PREFIXES)})"
    r"(?P<fraction>[0-9]*) ?(?P<unit>.*)"
)

_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9., ]*)(e(?P<power>[-+]?[0-9]{1,3}))? ?(?P<suffix>.*)"
)
_DECIMAL = re.compile(r"[0-9]+\.?[0-9]*|[0-9]*[.,][0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([, ][0-9]{3})+(\.[0-9]+)?")
_QUOTES = "'\"\u2018\u2019\u201c\u201d\u201e"
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")


def parse_value(control: Control, name: str, text: str) -> Value:
    """The legal value that `text` spells. `name` is the control's, for the PresetError."""
    text = text.strip()
    if not text:
        raise PresetError(f"{name} has no value. It must be {control.allowed}.")
    readings = _readings(control, name, text) if len(text) <= _MAX_LENGTH else []
    legal = [value for value in map(control.accept, readings) if value is not None]
    if len(legal) > 1:
        raise PresetError(
            f"{name}: {quoted(text)} is ambiguous. Write {legal[0]:g} or {legal[1]:g}."
        )
    if not legal:
        advice = "" if readings else _nearest_word(control, text[:_MAX_LENGTH])
        raise PresetError(f"{name} must be {control.allowed}, not {quoted(text)}.{advice}")
    return legal[0]


def _readings(control: Control, name: str, text: str) -> list[Value]:
    """Whatever the text could mean, legal or not."""
    if len(text) > 1 and text[0] in _QUOTES and text[-1] in _QUOTES:
        text = text[1:-1]  # some shells leave the quotes on a --set, and some editors curl them
    text = " ".join(text.casefold().split())
    if isinstance(control, Toggle):
        return [_TOGGLE_WORDS[text]] if text in _TOGGLE_WORDS else []
    for word in _words(control):
        if name_key(word) == name_key(text):
            return [word]
    text = text.translate(_MINUS_SIGNS)
    plain = _numbers(text, _suffixes(control, name))
    return [*(plain or _part_values(control, text) if isinstance(control, PartValue) else plain)]


def _part_values(control: PartValue, text: str) -> list[float]:
    """As SPICE reads it, where m is milli. But no one means milliohms by 1M."""
    part = _PART_VALUE.fullmatch(text)
    if part is None or part["unit"] not in ("", *_PART_UNITS.get(control.unit, ())):
        return []
    is_mega = control.unit == "ohms" and part["prefix"] == "m"
    digits = part["whole"] + (f".{part['fraction']}" if part["fraction"] else "")
    power = _PREFIXES["meg" if is_mega else part["prefix"]]
    return [float(f"{digits}e{power}")] if digits.count(".") < 2 else []


def _numbers(text: str, suffixes: dict[str, int]) -> list[float]:
    quantity = _QUANTITY.fullmatch(text)
    if quantity is None or quantity["suffix"] not in suffixes:
        return []
    digits = quantity["digits"].strip()
    spellings = []
    if _DECIMAL.fullmatch(digits):
        spellings.append(digits.replace(",", "."))
    if _GROUPED.fullmatch(digits):
        spellings.append(re.sub("[, ]", "", digits))
    # Scaling the text, not the float, makes 1.1k exactly 1100.
    power = int(quantity["power"] or 0) + suffixes[quantity["suffix"]]
    return [float(f"{quantity['sign']}{spelling}e{power}") for spelling in spellings]


def _suffixes(control: Control, name: str) -> dict[str, int]:
    suffixes = {"": 0, control.unit.casefold(): 0, **_SUFFIXES.get(control.unit, {})}
    if isinstance(control, Knob) and not control.unit and (control.low, control.high) == (0, 1):
        suffixes["%"] = -2
    if name == "oversample":
        suffixes["x"] = 0
    return suffixes


def _words(control: Control) -> list[str]:
    choices = control.choices if isinstance(control, Switch) else ()
    return [choice for choice in choices if isinstance(choice, str)]


def _nearest_word(control: Control, text: str) -> str:
    advice = suggest(name_key(text), _words(control))
    return f" {advice}" if advice.endswith("?") else ""
