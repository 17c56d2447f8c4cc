"""Checks what parts say of each other, once all are known."""

from dataclasses import replace

from ..expression import ZERO, Current, Expression, leaves, replace_leaves
from ..parts import Part
from .run import blamed_on
from .words import shortened


def linked(parts: dict[str, Part]) -> list[Part]:
    """The parts, such that each current that is sensed is that of a V source."""
    sensed: set[str] = set()
    for part in parts.values():
        probes = list(leaves(part.value)) if part.value else []
        for name in (*part.refers_to, *(p.source for p in probes if isinstance(p, Current))):
            if name not in parts:
                raise part.place.error(
                    f"{part.name} refers to {shortened(name)}, but no part has that name."
                )
            if part.kind == "K" and parts[name].kind != "L":
                raise part.place.error(f"{part.name} cannot couple {name}, which is nonlinear.")
            if part.kind != "K" and parts[name].kind != "V":
                if parts[name].kind in ("K", "Q", "J", "M"):
                    raise part.place.error(
                        f"{part.name} cannot sense the current in {name}. Use a 0 V source."
                    )
                sensed.add(name)
    _check_couplings(parts)
    if not sensed:
        return list(parts.values())
    return [each for part in parts.values() for each in _with_meters(part, sensed)]


def _check_couplings(parts: dict[str, Part]) -> None:
    coupled: dict[frozenset[str], Part] = {}
    for part in parts.values():
        if part.kind == "K":
            first = coupled.setdefault(frozenset(part.refers_to), part)
            if first is not part:
                raise part.place.error(f"{first.name} already couples these inductors.")


def _with_meters(part: Part, sensed: set[str]) -> list[Part]:
    def metered(name: str) -> str:
        return f"{name}#meter" if name in sensed else name

    def reading(leaf: Expression) -> Expression:
        return Current(metered(leaf.source)) if isinstance(leaf, Current) else leaf

    if part.kind != "K" and part.value:
        with blamed_on(part.place):
            part = replace(part, value=replace_leaves(part.value, reading))
    if part.kind != "K":
        part = replace(part, refers_to=tuple(map(metered, part.refers_to)))
    if part.name not in sensed:
        return [part]
    name = metered(part.name)
    meter = Part("V", name, (part.nodes[0], name), ZERO, place=part.place)
    return [meter, replace(part, nodes=(name, *part.nodes[1:]))]
