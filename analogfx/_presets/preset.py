"""What the keys of a preset mean."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from .._effects import EFFECTS, Effect
from .._effects.controls import Value
from .._effects.targets import MAX_EFFECTS, find_target
from .._errors import PresetError, suggest
from .._models.capture.text import capture_of, capture_path
from .._text import name_key, printable
from .._yaml.fault import Fault, at_line, quoted
from .._yaml.source import decode, normalised, read_bytes
from .._yaml.tree import MAX_KEY_LENGTH, Entry, Mapping, Node, Scalar, Sequence, is_null, parse
from .values import parse_value

VERSION = 1
KEYS = ("version", "name", "description", "chain", "midi")
HOST_TARGETS = ("bypass", "mute")
MAX_CONTROLLER = 127


@dataclass(frozen=True, kw_only=True)
class Preset:
    """`name` and `description` are the file's own text: show them through `printable`."""

    name: str
    description: str = ""
    effects: tuple[Effect, ...]
    midi: dict[int, str] = field(default_factory=dict, hash=False)
    """By controller number: ID.CONTROL, or one of HOST_TARGETS."""
    path: Path
    source: bytes = field(default=b"", compare=False, repr=False)
    """The file as it was read."""
    capture_paths: tuple[Path, ...] = field(default=(), compare=False)
    """The other files that were read for it."""


def read_preset(path: Path) -> Preset:
    try:
        return parse_preset(read_bytes(path), path)
    except Fault as fault:
        raise PresetError(printable(fault.in_file(path))) from None


def parse_preset(data: bytes, path: Path) -> Preset:
    """Raises Fault."""
    return replace(_preset(parse(normalised(decode(data).text)), path), source=data)


def _preset(root: Node, path: Path) -> Preset:
    if not isinstance(root, Mapping):
        raise Fault(root.line, 'A preset needs a "chain:" line, with its effects listed below.')
    entries = root.entries
    if "version" in entries:  # first, since a newer version explains any other fault
        _check_version(entries["version"])
    for name, (key, value) in entries.items():
        if name not in KEYS and not _holds_anchors(value):
            raise Fault(key.line, f"A preset has no key {quoted(key.text)}. {suggest(name, KEYS)}")
    if "chain" not in entries:
        raise Fault(root.line, 'The preset has no "chain:", which lists its effects.')
    folder = (path.resolve() if path.is_symlink() else path).parent
    effects = _chain(entries["chain"], folder)
    return Preset(
        name=_prose(entries.get("name")) or path.stem,
        description=_prose(entries.get("description")),
        effects=effects,
        midi=_midi(entries["midi"], effects) if "midi" in entries else {},
        path=path,
        capture_paths=tuple(_capture_paths(entries["chain"].value, folder)),
    )


def _capture_paths(chain: Node, folder: Path) -> Iterator[Path]:
    for item in chain.items if isinstance(chain, Sequence) else ():
        entry = _effect_entries(item).get("capture")
        if entry and (path := capture_path(entry, folder)):
            yield path


def _check_version(entry: Entry) -> None:
    text = _word(entry)
    version = float(text) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) else 0
    if version > VERSION:
        raise Fault(
            entry.key.line,
            f"This preset is version {text}, which is newer than this analogfx reads ({VERSION}). "
            "Upgrade analogfx.",
        )
    if version != VERSION:
        raise Fault(entry.key.line, f"version must be {VERSION}, not {quoted(text)}.")


def _holds_anchors(node: Node) -> bool:
    """Whether all of this is used elsewhere through aliases, so that nothing in it is ignored."""
    children = []
    if isinstance(node, Mapping):
        children = [entry.value for entry in node.entries.values()]
    elif isinstance(node, Sequence):
        children = node.items
    return node.reused or (bool(children) and all(map(_holds_anchors, children)))


def _chain(entry: Entry, folder: Path) -> tuple[Effect, ...]:
    if not isinstance(entry.value, Sequence):
        raise Fault(
            entry.key.line,
            'chain must be a list: start each effect with "- ", or write [] for none.',
        )
    items = entry.value.items
    if len(items) > MAX_EFFECTS:
        raise Fault(
            items[MAX_EFFECTS].line,
            f"A chain holds at most {MAX_EFFECTS} effects, not {len(items)}.",
        )
    effects = []
    id_lines: dict[str, int] = {}
    for item in items:
        entries = _effect_entries(item)
        effect = _effect(entries, folder)
        line = entries.get("id", entries["effect"]).key.line
        if first := id_lines.get(name_key(effect.id)):
            raise Fault(
                line,
                f'Duplicate id "{effect.id}": the effect on line {first} has it too. '
                'Give one of them another with "id:".',
            )
        id_lines[name_key(effect.id)] = line
        effects.append(effect)
    return tuple(effects)


def _effect_entries(item: Node) -> dict[str, Entry]:
    if isinstance(item, Scalar) and not is_null(item):
        key = Scalar(line=item.line, text="effect", plain=True, span=item.span)
        return {"effect": Entry(key, item)}
    entries = item.entries if isinstance(item, Mapping) else {}
    if "effect" not in entries:
        example = next((name for name in entries if name in EFFECTS), "pultec")
        raise Fault(
            item.line,
            f'This item of the chain has no "effect" key. Write "- effect: {example}", '
            "with its controls below and no dash before them.",
        )
    return entries


def _effect(entries: dict[str, Entry], folder: Path) -> Effect:
    line, written = entries["effect"].key.line, _word(entries["effect"])
    if name_key(written) not in EFFECTS:
        advice = suggest(name_key(written), EFFECTS)
        raise Fault(line, f"There is no effect {quoted(written)}. {advice}")
    kind = EFFECTS[name_key(written)]
    own_fields = {each.name for each in fields(kind)}
    settings: dict[str, Any] = {}
    channel_controls: dict[str, Value] = {}
    for name, entry in _flattened(entries, kind):
        with at_line(entry.key.line):
            if name in own_fields and name in FIELD_READERS:
                settings[name] = FIELD_READERS[name](entry, folder)
            elif name != "effect":
                value = parse_value(kind._control(name), name, _text(entry))
                (settings if name in own_fields else channel_controls)[name] = value
    if "capture" in own_fields - settings.keys():
        raise Fault(line, 'captured needs "capture: FILE". "analogfx capture fit" makes one.')
    with at_line(line):
        effect = kind(**settings)
        for name, value in channel_controls.items():
            effect = effect._with(name, value)
    return effect


def _flattened(entries: dict[str, Entry], kind: type[Effect]) -> Iterator[tuple[str, Entry]]:
    """The entries, with `second: {threshold: 2}` given as `second.threshold: 2`."""
    groups = {name.partition(".")[0] for name in kind._controls() if "." in name}
    for name, entry in entries.items():
        if name not in groups:
            yield name, entry
            continue
        for inner_name, inner in _mapping(entry, "threshold: 2").items():
            dotted = f"{name}.{inner_name}"
            if dotted in entries:
                other = entries[dotted].key.line
                raise Fault(inner.key.line, f'Duplicate key "{dotted}": it is on line {other} too.')
            yield dotted, inner


def _id(entry: Entry, folder: Path) -> str:
    return Effect(id=_word(entry)).id


FIELD_READERS: dict[str, Callable[[Entry, Path], object]] = {"id": _id, "capture": capture_of}
"""For each field of an effect that is not a control: its value, from its entry and the folder
that the preset is in."""


def _midi(entry: Entry, effects: tuple[Effect, ...]) -> dict[int, str]:
    targets: dict[int, str] = {}
    for binding in _mapping(entry, "11: flatline.sustain").values():
        line, number = binding.key.line, binding.key.text.strip()
        if not re.fullmatch("[0-9]+", number) or int(number) > MAX_CONTROLLER:
            raise Fault(
                line,
                f"A MIDI controller is a number from 0 to {MAX_CONTROLLER}, not {quoted(number)}.",
            )
        if int(number) in targets:
            raise Fault(line, f"Duplicate key: controller {int(number)} already has a target.")
        with at_line(line):
            targets[int(number)] = _midi_target(_word(binding), effects)
    return targets


def _midi_target(target: str, effects: tuple[Effect, ...]) -> str:
    if name_key(target) in HOST_TARGETS:
        return name_key(target)
    slot, control = find_target(effects, target)
    if control == "oversample":
        raise PresetError("oversample changes the latency, so a MIDI controller cannot move it.")
    return f"{effects[slot].id}.{control}"


def _mapping(entry: Entry, example: str) -> dict[str, Entry]:
    if is_null(entry.value):
        return {}
    if not isinstance(entry.value, Mapping):
        raise Fault(
            entry.key.line,
            f'{entry.key.text} must have lines such as "{example}" indented below it.',
        )
    return entry.value.entries


def _text(entry: Entry) -> str:
    if not isinstance(entry.value, Scalar):
        raise Fault(
            entry.key.line,
            f"{entry.key.text} takes one value, not a list or a mapping. "
            "Check the indentation, and put text with [ or { in quotes.",
        )
    return "" if is_null(entry.value) else entry.value.text.strip()


def _word(entry: Entry) -> str:
    text = _text(entry)
    if not text:
        raise Fault(entry.key.line, f"{entry.key.text} has no value.")
    if len(text) > MAX_KEY_LENGTH:
        raise Fault(entry.key.line, f"{entry.key.text} is over {MAX_KEY_LENGTH} characters long.")
    return text


def _prose(entry: Entry | None) -> str:
    """Text as one line, however the file wrapped it."""
    return " ".join(_text(entry).split()) if entry else ""
