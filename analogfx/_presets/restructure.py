"""Giving a preset's text the wanted effects, in their order and with their files."""

from collections.abc import Sequence

from .._effects import Effect, fixtures_of, key_of, name_of
from .._effects.fixtures import File
from .._effects.loaded import KNOBS, WithKnobs
from .._text import name_key
from .document import Document, Route
from .paths import folder_of, settled, written_from, written_path
from .preset import Preset
from .reorder import reorder
from .spelling import copied, make_mapping, put, route_to, spelled


def restructure(document: Document, old: Sequence[Effect], wanted: Preset) -> None:
    """`old` is what the text has now. The controls are left for later."""
    chain = route_to(document, "chain")
    slots = {(effect.id, type(effect)): slot for slot, effect in enumerate(old)}
    order = [slots.get((each.id, type(each)), _entries(each)) for each in wanted.effects]
    _cut_ties(document, chain, [slot for slot in order if isinstance(slot, int)])
    reorder(document, chain, order)
    for slot, (effect, before) in enumerate(zip(wanted.effects, order, strict=True)):
        _set_files(document, (*chain, slot), effect, wanted)
        if isinstance(before, int) and _fixtures(old[before]) != _fixtures(effect):
            _drop_misfits(document, (*chain, slot), old[before], effect)


def _entries(effect: Effect) -> str:
    name = name_of(effect)
    return f"effect: {name}" + (f"\nid: {spelled(effect.id)}" if effect.id != name else "")


def _fixtures(effect: Effect) -> list[object]:
    return [getattr(effect, key) for key in fixtures_of(type(effect))]


def _cut_ties(document: Document, chain: Route, kept: list[int]) -> None:
    """Write out each alias whose anchor is about to go, or to come after it."""
    for slot in range(len(document.at(chain).children)):
        followers = kept[kept.index(slot) :] if slot in kept else [slot]
        while True:
            items = document.at(chain).children
            within = set(items[slot].walk())
            safe = {place for n in followers for place in items[n].walk()}
            users = document.at(chain) if slot in kept else document.root
            ties = (each for each in users.walk() if each.original in within and each not in safe)
            if (alias := next(ties, None)) is None:
                break
            document.replace(alias, copied(alias))


def _stand_alone(document: Document, item: Route) -> None:
    """So that a change to this item reaches no other."""
    make_mapping(document, item)
    while True:
        within = set(document.at(item).walk())
        if (alias := next((p for p in document.root.walk() if p.original in within), None)) is None:
            return
        document.replace(alias, copied(alias))


def _set_files(document: Document, item: Route, effect: Effect, wanted: Preset) -> None:
    """A path that still leads to its file stays as it was written."""
    folder = folder_of(wanted.path)
    for key in fixtures_of(type(effect)):
        if path := wanted.files.get((effect.id, key)):
            written = document.at(item).inherited(key)
            if not written or settled(folder / written_path(written.text)) != settled(path):
                _stand_alone(document, item)
                put(document, item, key, spelled(written_from(folder, path)))


def _drop_misfits(document: Document, item: Route, old: Effect, new: Effect) -> None:
    """The settings that only the old file could take."""
    _stand_alone(document, item)
    for key, fixture in fixtures_of(type(new)).items():
        if not isinstance(fixture, File) and getattr(old, key) != getattr(new, key):
            _drop(document, item, key)
    if isinstance(old, WithKnobs) and isinstance(new, WithKnobs):
        if (knobs := document.find((*item, KNOBS))) and knobs.original:
            document.replace(knobs, copied(knobs))
        kept = {key_of(new, name) for name in new.knobs}
        for key in _knob_keys(document, item) - kept:
            _drop(document, item, key)
            _drop(document, (*item, KNOBS), key.removeprefix(f"{KNOBS}."))


def _knob_keys(document: Document, item: Route) -> set[str]:
    knobs = document.find((*item, KNOBS))
    keys = {name_key(key.text) for key, _ in document.at(item).pairs}
    keys |= {f"{KNOBS}.{name_key(key.text)}" for key, _ in (knobs.pairs if knobs else ())}
    return {key for key in keys if key.startswith(f"{KNOBS}.")}


def _drop(document: Document, route: Route, name: str) -> None:
    if mapping := document.find(route):
        for key, value in mapping.pairs:
            if name_key(key.text) == name:
                document.remove(mapping, key, value)
