"""The least change to a preset's text that gives it new settings."""

from collections.abc import Mapping

from .._effects import Effect, controls_of, key_of, value_of
from .._effects.controls import Value
from .._effects.loaded import KNOBS
from .document import Document, Route
from .layout import Place
from .midi import Binding
from .preset import Preset, parse_preset
from .restructure import restructure
from .spelling import copied, make_mapping, put, replace_value, route_to, spelled


def rearranged(text: str, stored: Preset, wanted: Preset) -> str:
    """The text of `stored` with the wanted name, effects, files and MIDI map."""
    document = Document(text)
    if wanted.bindings != stored.bindings:
        _set_midi(document, stored.bindings, wanted.bindings)
    restructure(document, stored.effects, wanted)
    if wanted.name != stored.name and document.root.inherited("name"):
        put(document, (), "name", spelled(wanted.name))
    return document.written


def rewritten(text: str, wanted: Preset) -> str:
    """Editing one thing can move another that aliases it, so each edit is followed by a look."""
    document = Document(text)
    most_edits = sum(len(controls_of(effect)) for effect in wanted.effects) + 1
    for _ in range(2 * most_edits):
        now = parse_preset(document.text.encode(), wanted.path)
        if not (difference := _first_difference(now, wanted)):
            break
        _set_control(document, *difference)
    return document.written


def _first_difference(now: Preset, wanted: Preset) -> tuple[int, str, Value | None] | None:
    """A slot, a key and its value: None for a control that must go back to following another."""
    for slot, (old, new) in enumerate(zip(now.effects, wanted.effects, strict=True)):
        for name in controls_of(new) if old != new else ():
            if (value := given(new, name)) != given(old, name):
                return slot, key_of(new, name), value
    return None


def given(effect: Effect, name: str) -> Value | None:
    """A control's value, or None while it follows another."""
    group, _, inner = name.rpartition(".")
    return (getattr(effect, group) or {}).get(inner) if group else value_of(effect, name)


def _set_control(document: Document, slot: int, name: str, value: Value | None) -> None:
    item = (*route_to(document, "chain"), slot)
    make_mapping(document, item)
    group, _, inner = name.rpartition(".")
    if value is None:
        _disinherit(document, (*item, "<<"), name)
        _disinherit(document, (*item, group), inner)
        return
    if group and not document.at(item).get(name):
        if document.find((*item, group)):
            item, name = (*item, group), inner
            make_mapping(document, item)
        elif inherited := document.at(item).inherited(group):
            document.add(document.at(item), f"{group}: {copied(inherited)}")
            item, name = (*item, group), inner
            make_mapping(document, item)
        elif group == KNOBS:
            document.add(document.at(item), f"{group}: {{}}")
            item, name = (*item, group), inner
    put(document, item, name, spelled(value))


def spelled_binding(binding: Binding) -> str:
    """On one line: the bare target, if that is all."""
    if not binding.options:
        return spelled(binding.target)
    entries = {"target": binding.target} | binding.options
    return f"{{{', '.join(f'{key}: {spelled(value)}' for key, value in entries.items())}}}"


def _set_midi(document: Document, old: Mapping[int, Binding], new: Mapping[int, Binding]) -> None:
    route = route_to(document, "midi")
    for number, binding in new.items():
        if old.get(number) != binding:
            _clear_binding(document, route, number)
            midi, text = document.at(route), spelled_binding(binding)
            if pair := _binding(midi, number):
                replace_value(document, pair[1], text)
            elif midi.kind == "mapping":
                document.add(midi, f"{number}: {text}")
            elif midi.text or midi.in_flow:
                document.replace(midi, f"{{{number}: {text}}}")
            else:
                column = document.column(document.root.children[0]) + 2
                document.add_below(midi.end, column, f"{number}: {text}")
    for number in old.keys() - new.keys():
        while holders := [m for m in document.at(route).lineage() if _binding(m, number)]:
            holder = document.route_of(holders[0])
            _clear_binding(document, holder, number)
            document.remove(document.at(holder), *_binding(document.at(holder), number))


def _clear_binding(document: Document, route: Route, number: int) -> None:
    """So that no alias and no comment goes with a controller's value."""
    while pair := _binding(document.at(route), number):
        aliases = [alias for place in pair[1].walk() for alias in document.aliases_of(place)]
        if aliases:
            document.replace(aliases[0], copied(aliases[0]))
        elif pair[1].kind == "mapping":
            document.empty(*pair)
        else:
            return


def _disinherit(document: Document, route: Route, name: str) -> None:
    """YAML cannot take back a key that comes through an alias, so copy in all the rest."""
    if (place := document.find(route)) and (rest := copied(place, name)) != copied(place):
        document.replace(place, rest)


def _binding(midi: Place, number: int) -> tuple[Place, ...]:
    """A controller's key and value, or nothing."""
    return next((pair for pair in midi.pairs if _number(pair[0]) == number), ())


def _number(key: Place) -> int | None:
    return None if key.text == "<<" else int(key.text)
