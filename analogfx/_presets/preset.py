"""What the keys of a preset mean."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from .._effects import Effect, fixtures_of
from .._effects.controls import Knob
from .._effects.fixtures import File
from .._effects.interface import file_fixtures_of, unmet_needs, warnings_of
from .._effects.targets import MAX_EFFECTS
from .._errors import PresetError, suggest
from .._text import name_key, printable
from .._yaml.entries import text_of, word_of
from .._yaml.fault import Fault, at_line, quoted
from .._yaml.source import decode, normalised, read_bytes
from .._yaml.tree import Entry, Mapping, Node, Sequence, parse
from .item import Files, entries_of, files_of, read_effect
from .midi import Binding, read_bindings, targets_of
from .paths import folder_of
from .values import parse_value

VERSION = 1
KEYS = ("version", "name", "description", "input_peak_db", "chain", "midi")
INPUT_PEAK = Knob(
    default=-12,
    low=-40,
    high=0,
    unit="dB",
    help="The input's peak level that the preset is made for.",
)


@dataclass(frozen=True, kw_only=True)
class Preset:
    """`name` and `description` are the file's own text: show them through `printable`."""

    name: str
    description: str = ""
    input_peak_db: float = float(INPUT_PEAK.default)
    effects: tuple[Effect, ...]
    bindings: dict[int, Binding] = field(default_factory=dict, hash=False)
    """The MIDI map, by controller number."""
    path: Path
    source: bytes = field(default=b"", compare=False, repr=False)
    """The file as it was read."""
    files: Files = field(default_factory=dict, compare=False)
    file_paths: tuple[Path, ...] = field(default=(), compare=False)
    """Those, and the files that they include."""

    @property
    def midi(self) -> dict[int, str]:
        """Each controller's target."""
        return targets_of(self.bindings)

    @property
    def is_slow_to_read(self) -> bool:
        fixtures = (each for effect in self.effects for each in fixtures_of(type(effect)).values())
        return any(isinstance(each, File) and each.is_slow for each in fixtures)

    @property
    def warnings(self) -> tuple[str, ...]:
        """About its effects' files, and what its chain lacks."""
        of_files = dict.fromkeys(text for each in self.effects for text in warnings_of(each))
        lacks = (
            f"{printable(self.path)}: {self.effects[place].id} needs {need} after it."
            for place, need in sorted(unmet_needs(self.effects).items())
        )
        return (*of_files, *lacks)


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
    effects, files = _chain(entries["chain"], folder_of(path))
    return Preset(
        name=_prose(entries.get("name")) or path.stem,
        description=_prose(entries.get("description")),
        input_peak_db=_input_peak_db(entries.get("input_peak_db")),
        effects=effects,
        bindings=read_bindings(entries["midi"], effects) if "midi" in entries else {},
        path=path,
        files=files,
        file_paths=tuple(_paths_read(effects, files)),
    )


def _paths_read(effects: Iterable[Effect], files: Files) -> Iterator[Path]:
    for effect in effects:
        for key, fixture in file_fixtures_of(type(effect)).items():
            if path := files.get((effect.id, key)):
                yield path
            yield from fixture.includes(getattr(effect, key))


def _check_version(entry: Entry) -> None:
    text = word_of(entry)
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


def _chain(entry: Entry, folder: Path) -> tuple[tuple[Effect, ...], Files]:
    """The effects, and the files that they name."""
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
    files: Files = {}
    id_lines: dict[str, int] = {}
    for item in items:
        entries = entries_of(item)
        effect = read_effect(entries, folder)
        files |= files_of(effect, entries, folder)
        line = entries.get("id", entries["effect"]).key.line
        if first := id_lines.get(name_key(effect.id)):
            raise Fault(
                line,
                f'Duplicate id "{effect.id}": the effect on line {first} has it too. '
                'Give one of them another with "id:".',
            )
        id_lines[name_key(effect.id)] = line
        effects.append(effect)
    return tuple(effects), files


def _input_peak_db(entry: Entry | None) -> float:
    if entry is None:
        return float(INPUT_PEAK.default)
    with at_line(entry.key.line):
        return float(parse_value(INPUT_PEAK, "input_peak_db", text_of(entry)))


def _prose(entry: Entry | None) -> str:
    """Text as one line, however the file wrapped it."""
    return " ".join(text_of(entry).split()) if entry else ""
