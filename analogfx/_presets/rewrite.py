"""The least change to a preset's text that gives it new settings."""

import json
import re
from collections.abc import Mapping as AnyMapping

from .._effects.controls import Value
from .document import Document, Route
from .layout import Place
from .preset import Preset, parse_preset
from .tree import Mapping, Node, Scalar, Sequence, parse


def rewritten(text: str, wanted: Preset) -> str:
    """Editing one thing can move another that aliases it, so each edit is followed by a look."""
    document = Document(text)
    most_edits = sum(len(effect._controls()) for effect in wanted.effects) + 1
    for _ in range(2 * most_edits):
        now = parse_preset(document.text.encode(), wanted.path)
        if not (difference := _first_difference(now, wanted)):
            break
        _set_control(document, *difference)
    if now.midi != wanted.midi:
        _set_midi(document, now.midi, wanted.midi)
    return document.written


def _first_difference(now: Preset, wanted: Preset) -> tuple[int, str, Value] | None:
    for slot, (old, new) in enumerate(zip(now.effects, wanted.effects, strict=True)):
        for name in new._controls() if old != new else ():
            group, _, inner = name.rpartition(".")
            if group:  # it matters whether it follows the first channel, not only what it is
                given = [(getattr(each, group) or {}).get(inner) for each in (old, new)]
                differs = given[0] != given[1]
            else:
                differs = old._get(name) != new._get(name)
            if differs:
                return slot, name, new._get(name)
    return None


def _set_control(document: Document, slot: int, name: str, value: Value) -> None:
    item = (*_route_to(document, "chain"), slot)
    _make_mapping(document, item)
    group, _, inner = name.rpartition(".")
    if group and not document.at(item).get(name):
        if document.find((*item, group)):
            item, name = (*item, group), inner
            _make_mapping(document, item)
        elif inherited := _inherited(document, slot, group):
            document.add(document.at(item), f"{group}: {_in_full(inherited)}")
            item, name = (*item, group), inner
    _put(document, item, name, _spelled(value))


def _set_midi(document: Document, old: AnyMapping[int, str], new: AnyMapping[int, str]) -> None:
    route = _route_to(document, "midi")
    for number, target in new.items():
        if old.get(number) != target:
            midi = document.at(route)
            if pair := _binding(midi, number):
                _replace_value(document, pair[1], _spelled(target))
            elif midi.kind == "mapping":
                document.add(midi, f"{number}: {_spelled(target)}")
            elif midi.text or midi.in_flow:
                document.replace(midi, f"{{{number}: {_spelled(target)}}}")
            else:
                column = document.column(document.root.children[0]) + 2
                document.add_below(midi.end, column, f"{number}: {_spelled(target)}")
    for number in old.keys() - new.keys():
        if pair := _binding(midi := document.at(route), number):
            document.remove(midi, *pair)


def _binding(midi: Place, number: int) -> tuple[Place, Place] | None:
    return next((pair for pair in midi.pairs if _number(pair[0]) == number), None)


def _number(key: Place) -> int | None:
    return None if key.text == "<<" else int(key.text)


def _put(document: Document, route: Route, name: str, text: str) -> None:
    mapping = document.at(route)
    if value := mapping.get(name):
        _replace_value(document, value, text)
    else:
        document.add(mapping, f"{name}: {text}")


def _replace_value(document: Document, value: Place, text: str) -> None:
    document.replace(value, f"&{value.anchor} {text}" if value.anchor else text)


def _make_mapping(document: Document, route: Route) -> None:
    """Give `- pultec`, `- *eq` or an empty `second:` room for keys of its own."""
    place = document.at(route)
    if place.kind == "mapping":
        return
    while aliases := document.aliases_of(place):  # they must go on meaning the bare word
        document.replace(aliases[0], place.text)
        place = document.at(route)
    is_item = isinstance(route[-1], int)
    if place.original and place.original.kind == "mapping":
        entry = f"<<: *{place.original.anchor}"
    else:
        entry = f"effect: {place.text}" if is_item else ""
    document.replace(place, entry if is_item and not place.in_flow else f"{{{entry}}}")


def _route_to(document: Document, key: str) -> Route:
    """To where a top-level key's value is written, which may be under an anchor elsewhere."""
    place = document.find((key,))
    if place and place.original:
        return document.route_of(place.original)
    if not place:
        merged = _meaning(document).entries.get(key)
        document.add(document.root, f"{key}: {_in_full(merged.value)}" if merged else f"{key}:")
    return (key,)


def _meaning(document: Document) -> Mapping:
    root = parse(document.text)
    assert isinstance(root, Mapping)
    return root


def _inherited(document: Document, slot: int, key: str) -> Mapping | None:
    chain = _meaning(document).entries["chain"].value
    item = chain.items[slot] if isinstance(chain, Sequence) else None
    entry = item.entries.get(key) if isinstance(item, Mapping) else None
    return entry.value if entry and isinstance(entry.value, Mapping) else None


def _in_full(node: Node) -> str:
    """On one line, with no aliases."""
    if isinstance(node, Mapping):
        pairs = (f"{_in_full(key)}: {_in_full(value)}" for key, value in node.entries.values())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(node, Sequence):
        return f"[{', '.join(map(_in_full, node.items))}]"
    assert isinstance(node, Scalar)
    return _spelled(node.text) if node.text else "~"


def _spelled(value: Value) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return value if re.fullmatch(r"-?\w[\w. -]*", value) else json.dumps(value)
    return repr(value + 0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0
