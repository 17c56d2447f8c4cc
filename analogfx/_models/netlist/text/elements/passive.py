"""Resistors, capacitors, inductors, their coupling, and XSPICE's potentiometer."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from ...expression import ONE, ZERO, Dialect, Expression, Number, Voltage, call
from ...parts import Part
from ..models import has_model
from ..scope import varies
from ..words import opened, shortened, words
from .line import Line
from .nonlinear import capacitor, inductor, own_signal

_USAGE = "node node value"
_SCALING = ("m", "scale", "tc1", "tc2", "tce", "temp", "dtemp")
_OWN = {"R": (), "C": ("ic", "rser", "lser", "rpar", "cpar"), "L": ("ic", "rser", "rpar", "cpar")}
_RATINGS = ("tol", "pwr", "v", "irms", "ipk", "mfg", "pn", "type", "noisy", "noise", "ac", "bv_max")
_LONG_NAMES = {"R": ("res", "resistance"), "C": ("cap", "capacitance"), "L": ("ind", "inductance")}
_STORED = {"C": "q", "L": "flux"}
_MODEL_NAMES = {"tc1r": "tc1", "tc2r": "tc2", "t_measured": "tnom", "t_abs": "temp"}
_LTSPICE_COIL_OHMS = Number(1e-3)
_MOST_WINDINGS = 16


def passive(line: Line) -> Iterator[Part]:
    kind = line.letter
    found, settings = line.split()
    nodes = line.nodes(found, 2, _USAGE)
    found = [word for word in found[2:] if word.lower() != "noiseless"]
    if "tc" in settings:
        terms = opened(words(settings.pop("tc"), line.place), line.place)
        if len(terms) > 2:
            raise line.error("has more than two temperature coefficients.")
        settings |= dict(zip(("tc1", "tc2"), terms, strict=False))
    spellings = (kind.lower(), *_LONG_NAMES[kind])
    found += [settings.pop(name) for name in spellings if name in settings]
    stored = settings.pop(_STORED[kind], None) if kind in _STORED and not found else None
    from_model: dict[str, Expression] = {}
    if stored:
        value = line.scope.signal(stored, x=own_signal(line, nodes))
    else:
        value, from_model = _value_and_model(line, found)
    values = from_model | line.values(settings, (*_SCALING, *_OWN[kind]), _RATINGS)
    value = value * values.get("scale", ONE) * drift(line, values)
    copies = line.copies(values)
    value = value * copies if kind == "C" else value / copies
    if not (stored or varies(value)):
        if kind == "L" and line.scope.run.deck.from_ltspice:
            values.setdefault("rser", _LTSPICE_COIL_OHMS)
        start = {"ic": values["ic"]} if "ic" in values else {}
        part = replace(line.part(kind, nodes, value), parameters=start)
        yield from with_parasitics(line, part, values, copies)
    elif kind == "R":
        yield line.part("BI", nodes, Voltage(*nodes) / value)
    elif extras := [name for name in _OWN[kind] if name in values] + ["m"] * (copies != ONE):
        raise line.error(f"is nonlinear, so it cannot take {extras[0]}=.")
    elif kind == "C":
        yield from capacitor(line, nodes, value, is_charge=bool(stored))
    else:
        yield from inductor(line, nodes, value, is_flux=bool(stored))


def _value_and_model(line: Line, found: list[str]) -> tuple[Expression, dict[str, Expression]]:
    """A model's name may come before the value, after it, or in its place."""
    letter, short_name = line.letter.lower(), _LONG_NAMES[line.letter][0]
    models = [word for word in found if has_model(line.scope, word)][-1:]
    texts = [word for word in found if word not in models]
    if len(texts) == 2 and not models and texts[1].isidentifier() and texts[0][0] in "0123456789.":
        raise line.error(
            f"has {shortened(texts[1])} after its value, which is no model. "
            "Write the value with no space in it."
        )
    if len(texts) > 1 or not found:
        raise line.misshapen(_USAGE)
    value = line.scope.signal(texts[0], Dialect.PARAMETER) if texts else None
    values: dict[str, Expression] = {}
    if models:
        model = line.model(models[0], (letter, short_name))
        line.scope.run.count_terms(len(model.parameters))
        values = {_MODEL_NAMES.get(name, name): each for name, each in model.parameters.items()}
        own = values.pop(letter, None) or values.pop(short_name, None)
        if value is None:
            value = own
        elif own and model.kind == short_name:  # in PSpice it multiplies
            value *= own
        for name in sorted(values.keys() - {*_SCALING, "tnom", "kf", "af", *_RATINGS}):
            line.scope.run.warn(model.place, f"model parameter {shortened(name)} is ignored.")
            del values[name]
    if value is None:
        raise line.error("has no value, and nor has its model.")
    return value, values


def drift(line: Line, values: Mapping[str, Expression]) -> Expression:
    options = line.scope.run.options
    temperature_c = values.get("temp", options["temp"] + values.get("dtemp", ZERO))
    rise = temperature_c - values.get("tnom", Number(options["tnom"]))
    if "tce" in values:
        return call("unsigned_power", 1.01, values["tce"] * rise)
    return 1 + values.get("tc1", ZERO) * rise + values.get("tc2", ZERO) * rise * rise


def with_parasitics(
    line: Line, part: Part, values: Mapping[str, Expression], copies: Expression
) -> Iterator[Part]:
    """A part with LTspice's Rser, Lser, Rpar and Cpar as parts of their own."""
    plus, minus = part.nodes
    for role in ("rpar", "cpar", "rser", "lser"):
        if values.get(role, ZERO) == ZERO:
            continue
        value = values[role] * copies if role == "cpar" else values[role] / copies
        if role.endswith("par"):
            yield line.part(role[0].upper(), part.nodes, value, role)
        else:
            yield line.part(role[0].upper(), (plus, plus := line.inner_node(role)), value, role)
    yield replace(part, nodes=(plus, minus))


def coupling(line: Line) -> Iterator[Part]:
    found, settings = line.split()
    if "k" in settings:
        found.append(settings.pop("k"))
    line.values(settings, ())
    if not 3 <= len(found) <= _MOST_WINDINGS + 1 or any(w[0] not in "lL" for w in found[:-1]):
        raise line.error(f"needs 2 to {_MOST_WINDINGS} inductors, and then their coupling.")
    value = line.scope.value(found[-1])
    if isinstance(value, Number) and abs(value.value) > 1:
        raise line.error(f"has a coupling of {value.value:g}. It must be from -1 to 1.")
    coils = [line.scope.prefix + word.lower() for word in found[:-1]]
    if len(set(coils)) < len(coils):
        raise line.error("couples an inductor to itself.")
    for index, pair in enumerate(combinations(coils, 2)):
        yield replace(line.part("K", (), value, str(index) if index else ""), refers_to=pair)


def potentiometer(line: Line) -> Iterator[Part]:
    usage, found = "end wiper end model", line.words
    if not found or not has_model(line.scope, found[-1]):
        raise line.error("is a code model. Of those, only a potentiometer with a .model is played.")
    model = line.model(found[-1], ("potentiometer",))
    if len(found) != 4:
        raise line.misshapen(usage)
    first, wiper, second = line.nodes(found, 3, usage)
    values = {"r": Number(1e5), "position": Number(0.5), "log": ZERO, "log_multiplier": ONE}
    if unknown := sorted(model.parameters.keys() - values.keys()):
        raise model.place.error(f"a potentiometer has no parameter {shortened(unknown[0])}.")
    ohms, position, logarithmic, decades = {**values, **model.parameters}.values()
    position = call("min", call("max", position, 1e-9), 1 - 1e-9)
    share = call("?", logarithmic, call("unsigned_power", 0.1, position * decades), position)
    ohms /= line.scope.copies
    yield line.part("R", (first, wiper), ohms * share, "lower")
    yield line.part("R", (wiper, second), ohms * (1 - share), "upper")
