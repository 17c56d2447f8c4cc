"""What one item of a preset's chain means."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._effects import EFFECTS, Effect, control_of, controls_of, fixtures_of, key_of, with_value
from .._effects.fixtures import File, Fixture, Table
from .._effects.interface import file_fixtures_of
from .._effects.loaded import KNOBS, WithKnobs
from .._errors import suggest
from .._text import name_key
from .._yaml.entries import mapping_of, text_of, word_of
from .._yaml.fault import Fault, at_line, quoted
from .._yaml.tree import BACKSLASH_ADVICE, Entry, Mapping, Node, Scalar, Sequence, is_null
from .paths import written_path
from .values import parse_value

Files = dict[tuple[str, str], Path]
"""The files that effects name, by id and key."""


def entries_of(item: Node) -> dict[str, Entry]:
    if isinstance(item, Scalar) and not is_null(item):
        key = Scalar(line=item.line, text="effect", plain=True, span=item.span)
        return {"effect": Entry(key, item)}
    entries = item.entries if isinstance(item, Mapping) else {}
    if "effect" not in entries:
        example = next((name for name in entries if name in EFFECTS), next(iter(EFFECTS)))
        raise Fault(
            item.line,
            f'This item of the chain has no "effect" key. Write "- effect: {example}", '
            "with its controls below and no dash before them.",
        )
    return entries


def read_effect(entries: dict[str, Entry], folder: Path) -> Effect:
    """Paths are taken from `folder`."""
    line, written = entries["effect"].key.line, word_of(entries["effect"])
    if (name := name_key(written)) not in EFFECTS:
        raise Fault(line, f"There is no effect {quoted(written)}. {suggest(name, EFFECTS)}")
    kind = EFFECTS[name]
    settings, later = _settings(entries, kind, folder)
    for key, fixture in fixtures_of(kind).items():
        if isinstance(fixture, File) and key not in settings:
            raise Fault(line, f'{name} needs "{key}: FILE". {fixture.advice}'.rstrip())
    with at_line(line):
        effect = kind(**settings)
    for key, entry in later.items():
        with at_line(entry.key.line):
            effect = _with_entry(effect, key, entry)
    return effect


def files_of(effect: Effect, entries: dict[str, Entry], folder: Path) -> Files:
    paths = {key: _path(entries[key], folder) for key in file_fixtures_of(type(effect))}
    return {(effect.id, key): path for key, path in paths.items() if path}


def _settings(
    entries: dict[str, Entry], kind: type[Effect], folder: Path
) -> tuple[dict[str, Any], dict[str, Entry]]:
    """The arguments for the class, and the entries that only the effect itself can judge."""
    fixtures = fixtures_of(kind)
    settings: dict[str, Any] = {}
    later: dict[str, Entry] = {}
    for key, entry in _flattened(entries, kind):
        with at_line(entry.key.line):
            if key == "id":
                settings[key] = Effect(id=word_of(entry)).id
            elif fixture := fixtures.get(key):
                settings[key] = _fixture(fixture, entry, folder)
            elif key == "effect":
                continue
            elif "." in key or (issubclass(kind, WithKnobs) and key not in controls_of(kind)):
                later[key] = entry
            else:
                settings[key] = parse_value(control_of(kind, key), key, text_of(entry))
    return settings, later


def _with_entry(effect: Effect, key: str, entry: Entry) -> Effect:
    name = key.removeprefix(f"{KNOBS}.") if isinstance(effect, WithKnobs) else key
    name = next((each for each in controls_of(effect) if key_of(effect, each) == key), name)
    control = control_of(effect, name)
    if (proper := key_of(effect, name)).startswith(f"{KNOBS}.") != key.startswith(f"{KNOBS}."):
        place = "beside" if proper == name else "below"
        raise Fault(entry.key.line, f'{name} belongs {place} "{KNOBS}:". Move it there.')
    return with_value(effect, name, parse_value(control, name, text_of(entry)))


def _flattened(entries: dict[str, Entry], kind: type[Effect]) -> Iterator[tuple[str, Entry]]:
    """The entries, with `group: {level: 2}` given as `group.level: 2`."""
    examples = {KNOBS: "NAME: VALUE"} if issubclass(kind, WithKnobs) else {}
    for name, control in controls_of(kind).items():
        group, dot, inner_name = name.partition(".")
        if dot:
            examples.setdefault(group, f"{inner_name}: {control.default}")
    for name, entry in entries.items():
        if name not in examples:
            yield name, entry
            continue
        for inner_name, inner in mapping_of(entry, examples[name]).items():
            dotted = f"{name}.{inner_name}"
            if dotted in entries:
                other = entries[dotted].key.line
                raise Fault(inner.key.line, f'Duplicate key "{dotted}": it is on line {other} too.')
            yield dotted, inner


def _fixture(fixture: Fixture, entry: Entry, folder: Path) -> object:
    if isinstance(fixture, Table):
        return {name: _row(each) for name, each in mapping_of(entry, fixture.example).items()}
    if not isinstance(fixture, File):
        return word_of(entry)
    if path := _path(entry, folder):
        return fixture.read(path)
    if fixture.inline and isinstance(entry.value, Mapping):
        return fixture.inline.read(entry.value)
    or_inline = f", or {fixture.noun} indented on the lines below" if fixture.inline else ""
    raise Fault(entry.key.line, f"{name_key(entry.key.text)} takes a file's path{or_inline}.")


def _row(entry: Entry) -> str | list[str]:
    if isinstance(entry.value, Mapping):
        return [f"{name}={text_of(each)}" for name, each in entry.value.entries.items()]
    if isinstance(entry.value, Sequence):
        return [text_of(Entry(entry.key, item)) for item in entry.value.items]
    return text_of(entry)


def _path(entry: Entry, folder: Path) -> Path | None:
    """The file that an entry names, if it does not hold the model itself."""
    if not isinstance(entry.value, Scalar) or is_null(entry.value):
        return None
    path = folder / written_path(entry.value.text)
    if re.search(r"[\0\a-\r\x1b]", entry.value.text.strip()) and not os.path.lexists(path):
        raise Fault(entry.key.line, f"There is no {quoted(entry.value.text)}. {BACKSLASH_ADVICE}")
    return path
