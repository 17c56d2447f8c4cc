"""Writing values and keys into a preset's text."""

import json
import re

from .._effects.controls import Value
from .._text import name_key
from .document import Document, Route
from .layout import Place


def copied(place: Place, without: str = "") -> str:
    """On one line, with no aliases."""
    place = place.original or place
    if place.kind == "scalar":
        return spelled(place.text) if place.text else "~"
    if place.kind == "list":
        return f"[{', '.join(copied(item, without) for item in place.children)}]"
    entries = []
    for key, value in place.pairs:
        name = name_key(key.text)
        if name != without:
            entries.append(f"{copied(key)}: {copied(value, without.removeprefix(f'{name}.'))}")
    return f"{{{', '.join(entries)}}}"


def put(document: Document, route: Route, name: str, text: str) -> None:
    mapping = document.at(route)
    if value := mapping.get(name):
        replace_value(document, value, text)
    else:
        document.add(mapping, f"{name}: {text}")


def replace_value(document: Document, value: Place, text: str) -> None:
    document.replace(value, f"&{value.anchor} {text}" if value.anchor else text)


def make_mapping(document: Document, route: Route) -> None:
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


def route_to(document: Document, key: str) -> Route:
    """To where a top-level key's value is written, which may be under an anchor elsewhere."""
    place = document.find((key,))
    if place and place.original:
        return document.route_of(place.original)
    if not place:
        merged = document.root.inherited(key)
        empty = f"{key}: ~" if document.root.flow else f"{key}:"  # libyaml refuses "midi:}"
        document.add(document.root, f"{key}: {copied(merged)}" if merged else empty)
    return (key,)


def spelled(value: Value) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        is_plain = re.fullmatch(r"<<|(-|[./]*)\w([\w./ -]*[\w.-])?", value)
        return value if is_plain else json.dumps(value)
    return repr(value + 0).removesuffix(".0")  # adding 0 turns -0.0 into 0.0
