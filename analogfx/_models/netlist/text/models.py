"""`.model` cards."""

import re
from difflib import get_close_matches

from ..expression import Expression
from ..parts import Model, NetlistError, Place
from . import limits
from .cards import Card
from .run import blamed_on
from .scope import Scope
from .words import shortened, words

_HEADING = re.compile(
    r"[^\s(,]+[\s,]*(?:ako\s*:\s*(?P<base>[^\s(,]+)\s*)?(?P<kind>[a-z_]\w*+(?!\s*=))?(?P<rest>.*)",
    re.IGNORECASE,
)
_TOLERANCE = re.compile(r"(?<!\S)(dev|lot)(/\w+)*[\s=]+[\d.]+%?", re.IGNORECASE)
_LABELS = {"mfg", "type", "pn", "part", "desc", "description", "manufacturer", "package", "version"}
_KINDS = {"lpnp": "pnp"}


def has_model(scope: Scope, name: str) -> bool:
    return _definition(scope, name.lower()) is not None


def model_called(scope: Scope, name: str, place: Place, depth: int = 0) -> Model:
    """The model that a name means here. `place` is what asks for it."""
    name = name.lower()
    if not (found := _definition(scope, name)):
        raise _missing(scope, name, place)
    home, (card, *others) = found
    if name not in home.models:
        for other in others:
            if other.text.lower().split() != card.text.lower().split():
                raise other.place.error(f"model {shortened(name)} is also defined at {card.place}.")
        home.models[name] = _read(home, name, card, depth)
    return home.models[name]


def _homes(scope: Scope) -> list[Scope]:
    """A subcircuit sees its own models, and those of the subcircuits that it is written inside."""
    homes = [scope]
    for outer in scope.lineage[1:]:
        if outer.subcircuit is homes[-1].subcircuit.parent:
            homes.append(outer)
    return homes


def _definition(scope: Scope, name: str) -> tuple[Scope, list[Card]] | None:
    for home in _homes(scope):
        written = home.subcircuit.models.get(name, [])
        if written[1:]:
            scope.run.count_text("".join(card.text for card in written), written[1].place)
        if cards := [card for card in written if home.counts(card)]:
            return home, cards
    return None


def _missing(scope: Scope, name: str, place: Place) -> NetlistError:
    known = [each for home in _homes(scope) for each in home.subcircuit.models]
    return place.error(
        f"no model is called {shortened(name)}. {advice(scope, name, known, 'model')}"
    )


def advice(scope: Scope, name: str, known: list[str], card: str) -> str:
    """What to do about a model or subcircuit that is missing."""
    if nearest := get_close_matches(name[:60], [each[:60] for each in known[:500]], 1, 0.8):
        return f'Did you mean "{nearest[0]}"?'
    if absent := scope.run.deck.absent_libraries:
        return f"It may be in LTspice's {absent[0]}, which is not here. Add its .{card} card."
    return f"Add its .{card} card, or .include the file that has it."


def _read(scope: Scope, name: str, card: Card, depth: int) -> Model:
    scope.run.count_text(card.text, card.place)
    heading = _HEADING.fullmatch(card.rest)
    if not heading or not (heading["kind"] or heading["base"]):
        raise card.place.error(f"model {shortened(name)} needs a type, such as D or NPN.")
    kind = (heading["kind"] or "").lower()
    parameters: dict[str, Expression] = {}
    if heading["base"]:
        if depth >= limits.NESTING:
            raise card.place.error(f"model {shortened(name)} is based on itself, or on too many.")
        base = model_called(scope, heading["base"], card.place, depth + 1)
        kind, parameters = kind or base.kind, dict(base.parameters)
        with blamed_on(card.place):
            scope.run.count_terms(len(parameters))
    for key, text in _settings(heading["rest"], card.place):
        with blamed_on(card.place, key):
            parameters.pop(key, None)  # the later of two spellings counts, so keep the order
            parameters[key] = scope.value(text)
    return Model(scope.prefix + name, _KINDS.get(kind, kind), parameters, card.place)


def _settings(text: str, place: Place) -> list[tuple[str, str]]:
    """The numeric ones. The equals signs are optional, as is either bracket around them all."""
    found = words(_TOLERANCE.sub(" ", _unbracketed(text)), place)[::-1]
    settings = []
    while found:
        key = found.pop().lower()
        if found[-1:] == ["="]:
            found.pop()
        elif key in ("nchan", "pchan"):
            found.append("1")
        if key in _LABELS:
            while found and found[-2:-1] != ["="]:
                found.pop()
        elif not key.isidentifier():
            raise place.error(f"expected a model parameter's name at {shortened(key)}.")
        elif not found or "=" in found[-2:]:
            raise place.error(f"model parameter {shortened(key)} has no value.")
        elif not re.fullmatch(r'"[^\d.{+-].*|""', value := found.pop()):
            settings.append((key, value))
    return settings


def _unbracketed(text: str) -> str:
    """Without the opening bracket, and any closing one that is then left over."""
    pieces, depth = [], 0
    for piece in re.split(r'("[^"]*"|[()])', text.strip().removeprefix("(")):
        depth += (piece == "(") - (piece == ")")
        pieces.append(piece if depth >= 0 else " ")
        depth = max(depth, 0)
    return "".join(pieces)
