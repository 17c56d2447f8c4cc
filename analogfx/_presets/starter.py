"""Starting a preset in the user's folder, from a template or from another preset."""

import json
import os
import re
from pathlib import Path

from yaml import YAMLError

from .._effects import fixtures_of
from .._effects.fixtures import File
from .._errors import PresetError
from .._files.staging import make_folder_for, staged
from .._text import name_key, printable
from .._yaml.fault import Fault
from .._yaml.source import decode
from .document import Document
from .layout import Place
from .library import SUFFIXES, user_folder
from .paths import written_path
from .preset import Preset, parse_preset

MAX_NAME_BYTES = 200

_HEADER = """\
# While "analogfx run" plays this file, it follows your edits.
# "analogfx effects" lists the effects, and "analogfx effects NAME" describes one.
"""
_TEMPLATE = """\
version: 1
name: {name}
description: A clean start, with a little room.
input_peak_db: -12        # the input level that it is made for
chain:                    # in the order that the signal meets them
  - effect: highpass
    freq_hz: 60           # takes out rumble
  # - effect: overdrive   # remove the first # of each line to use it
  #   drive: 5
  - effect: delay
    time_ms: 380
    mix: 0.2              # every effect has mix, input_db, output_db and bypass
    bypass: true
  - effect: reverb
    decay_s: 1.5
    mix: 0.15
midi:                     # a controller's number, and what it moves
  11: {{target: reverb.mix, min: 0, max: 0.5}}
  80: bypass
  81: mute
  82: delay.bypass
  83: tap
"""


def start_preset(name: str, original: Preset | None = None) -> Preset:
    """Write a new file. It never replaces one, nor takes a name that one of the user's has."""
    path = _free_path(name)
    if original:
        data = _copy(original, path)
    else:
        data = (_HEADER + _TEMPLATE.format(name=_quoted(path.stem))).encode()
    preset = parse_preset(data, path)
    make_folder_for(path)
    with staged(path, overwrite=False) as file:
        file.write(data)
    return preset


def _free_path(name: str) -> Path:
    stem, suffix = os.path.splitext(name)  # noqa: PTH122 - Path would drop a folder
    if suffix.lower() not in SUFFIXES:
        stem, suffix = name, SUFFIXES[0]
    # These rules are the strictest of any system, so that a folder can be shared.
    is_legal = stem.isprintable() and re.fullmatch(r'(?![. -])[^/\\:*?"<>|]+(?<! )', stem)
    if not is_legal or len(stem.encode()) > MAX_NAME_BYTES:
        raise PresetError(
            f'"{printable(name):.60}" cannot name a preset. Give a short name such as my-lead, '
            'with none of / \\ : * ? " < > | in it and no dot or dash first.'
        )
    for path in user_folder().glob("*"):
        if path.suffix.lower() in SUFFIXES and name_key(path.stem) == name_key(stem):
            raise PresetError(f"{path} exists. Choose another name, or edit that file.")
    return user_folder() / f"{stem}{suffix}"


def _copy(original: Preset, path: Path) -> bytes:
    """The text with its comments, under the new name, and with paths that hold from there."""
    try:
        document = Document(decode(original.source).text)
        _anchor_paths(document, original, path.parent)
        if title := document.root.get("name"):
            _rewrite(document, title, path.stem)
        text = document.written.removeprefix(_HEADER)
        data = (_HEADER.replace("\n", document.newline) + text).encode()
        if parse_preset(data, path).effects == original.effects:
            return data
    except (Fault, UnicodeError, YAMLError):
        pass
    raise PresetError(
        f"A copy of {original.path} would not sound the same from {path.parent}. "
        "Copy it by hand, and give its files their full paths."
    )


def _anchor_paths(document: Document, original: Preset, new_folder: Path) -> None:
    folder = original.path.resolve().parent
    if folder == new_folder.resolve():
        return
    for slot, effect in enumerate(original.effects):
        files = (key for key, each in fixtures_of(type(effect)).items() if isinstance(each, File))
        for key in files:
            chain = document.root.inherited("chain")
            assert chain
            place = (chain.original or chain).children[slot].inherited(key)
            place = place and (place.original or place)
            if place and place.kind == "scalar" and not written_path(place.text).is_absolute():
                _rewrite(document, place, (folder / written_path(place.text)).as_posix())


def _rewrite(document: Document, place: Place, text: str) -> None:
    document.replace(place, f"&{place.anchor} {_quoted(text)}" if place.anchor else _quoted(text))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
