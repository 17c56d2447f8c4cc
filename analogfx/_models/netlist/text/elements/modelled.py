"""Diodes, transistors and switches: the parts that name a model."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...expression import ONE, ZERO, Number
from ...parts import Part
from ..models import has_model
from .line import Line


@dataclass(frozen=True)
class _Shape:
    usage: str
    node_counts: tuple[int, ...]
    models: tuple[str, ...]
    parameters: tuple[str, ...] = ()


_COMMON = ("m", "temp", "dtemp")
_SIZES = {"l": 1, "w": 1, "pd": 1, "ps": 1, "ad": 2, "as": 2}  # each one's power of length
_SHAPES = {
    "D": _Shape("anode cathode", (2,), ("d",), ("area", *_COMMON)),
    "Q": _Shape("collector base emitter", (3, 4), ("npn", "pnp"), ("area", *_COMMON)),
    "J": _Shape("drain gate source", (3,), ("njf", "pjf"), ("area", *_COMMON)),
    "M": _Shape(
        "drain gate source bulk", (4,), ("nmos", "pmos"), (*_SIZES, "nrd", "nrs", *_COMMON)
    ),
    "S": _Shape("node node control control", (4,), ("sw", "vswitch")),
    "W": _Shape("node node source", (3,), ("csw", "iswitch")),
}
_OFF = re.compile(r"\s+off$", re.IGNORECASE)


def modelled(line: Line) -> Iterator[Part]:
    kind, shape = line.letter, _SHAPES[line.letter]
    usage = f"{shape.usage} model"
    found, settings = line.split()
    if kind == "S":
        found = [name for word in found for name in _bracketed(word)]
    # `off` and `ic=` only hint at the operating point.
    settings = {name: _OFF.sub("", text) for name, text in settings.items()}
    count = _node_count(line, found, shape)
    model = line.model(found[count], shape.models)
    if count not in shape.node_counts:
        raise line.misshapen(usage)
    extras = [word for word in found[count + 1 :] if word.lower() != "off"]
    if extras and "area" in shape.parameters and "area" not in settings:
        settings["area"] = extras.pop()
    values = line.values(settings, shape.parameters, ("ic",))
    if kind in "SW" and found[count + 1 :]:
        values["on"] = ONE if [word.lower() for word in extras] == ["on"] else ZERO
        extras = [] if values["on"] == ONE else extras
    if extras:
        raise line.misshapen(usage)
    if line.scope.copies != ONE:
        if kind in "SW":
            raise line.error("is a switch, which cannot be multiplied by m=.")
        values["m"] = line.copies(values)
    if kind == "M":
        options = line.scope.run.options
        for name, power in _SIZES.items():
            if name in values:
                values[name] *= options.get("scale", 1) ** power
            elif f"def{name}" in options:
                values[name] = Number(options[f"def{name}"])
    if kind == "Q" and count == 4:
        found[3] = found[3].strip("[]") or found[3]
    sensed = (line.scope.prefix + found[2].lower(),) if kind == "W" else ()
    part = line.part(kind, line.nodes(found, count - len(sensed), usage), None)
    yield replace(part, parameters=values, model=model, refers_to=sensed)


def _bracketed(word: str) -> list[str]:
    return word[1:-1].replace(",", " ").split() if word[0] == "(" else [word]


def _node_count(line: Line, found: list[str], shape: _Shape) -> int:
    """How many words come before the model's name, or before the likeliest one if it is missing."""
    allowed = [count for count in shape.node_counts if count < len(found)]
    for count in (*allowed, *range(min(len(found), 8))):
        if has_model(line.scope, found[count]):
            return count
    if not allowed:
        raise line.misshapen(f"{shape.usage} model")
    named = [
        count for count in allowed if not re.fullmatch(r"[\d.]{1,3}|off|\{.*", found[count], re.I)
    ]
    return (named or allowed)[-1]
