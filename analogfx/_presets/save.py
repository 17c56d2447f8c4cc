"""Writing a player's changes back into a preset's file."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from yaml import YAMLError

from .._effects import Effect
from .._errors import PresetError
from .._text import name_key
from .._yaml.fault import Fault
from .._yaml.source import decode
from .document import Document
from .item import Files
from .library import factory_folder, user_folder
from .midi import Binding
from .preset import Preset, parse_preset
from .rewrite import rearranged, rewritten

_CHANGED = "{} has just been changed by another program. Save again."


def save_preset(
    stored: Preset,
    effects: Sequence[Effect],
    bindings: Mapping[int, Binding],
    files: Files | None = None,
) -> Preset:
    """Give the file that `stored` came from these settings, whole or not at all.

    A factory preset is copied to the user's folder, under a name that is free there.
    Returns what was saved, with its path.
    """
    files = stored.files if files is None else files
    wanted = replace(stored, effects=tuple(effects), bindings=dict(bindings), files=files)
    try:
        if not os.path.lexists(stored.path):  # it was deleted: this is the last copy
            return _create(stored, wanted)
        before = _unchanged_bytes(stored)
        if is_factory(stored.path):
            return _create(stored, _moved(stored, wanted, _free_name(stored.path)))
        saved = _edited(stored, wanted)
        if saved.source != before:
            _overwrite(stored.path, before, saved.source)
    except OSError as error:
        raise PresetError(f"{stored.path.name}: {error.strerror}.") from None
    return saved


def save_preset_as(stored: Preset, wanted: Preset, path: Path, *, overwrite: bool) -> Preset:
    """Write a preset that is named after `path`, with the comments of `stored`."""
    wanted = replace(wanted, path=path, name=" ".join(path.stem.split()))
    try:
        if is_factory(path):
            raise PresetError("The factory's folder is not for saving in. Give a name alone.")
        if not (overwrite and os.path.lexists(path)):
            return _create(stored, wanted)
        if not path.is_file():
            raise PresetError(f"{path} is not a file that can be written.")
        saved = _edited(stored, wanted)
        _overwrite(path, path.read_bytes(), saved.source)
    except OSError as error:
        raise PresetError(f"{path.name}: {error.strerror}.") from None
    return saved


def is_factory(path: Path) -> bool:
    return Path(os.path.realpath(path)).parent == factory_folder().resolve()


def _moved(stored: Preset, wanted: Preset, path: Path) -> Preset:
    """A preset with no `name:` goes by its file's."""
    is_named = Document(decode(stored.source).text).root.inherited("name")
    return replace(wanted, path=path, name=wanted.name if is_named else path.stem)


def _unchanged_bytes(stored: Preset) -> bytes:
    if not stored.path.is_file():
        raise PresetError(f"{stored.path} is not a file that can be written.")
    if (data := stored.path.read_bytes()) != stored.source:
        raise PresetError(_CHANGED.format(stored.path.name))
    return data


def _edited(stored: Preset, wanted: Preset) -> Preset:
    """Only bytes that load as the wanted preset may reach the disk."""
    for path in wanted.files.values():
        if not path.exists():
            raise PresetError(f"{path} is no longer there. Put it back, or choose another file.")
    try:
        source = decode(stored.source)
        data = source.encode(rewritten(rearranged(source.text, stored, wanted), wanted))
        if (saved := parse_preset(data, wanted.path)) == wanted:
            return saved
    except (Fault, UnicodeError, YAMLError):
        pass
    raise PresetError(
        f"{wanted.path.name} is laid out in a way that cannot take this change. "
        "Make it in an editor, or write the effect without aliases."
    )


def _overwrite(path: Path, before: bytes, data: bytes) -> None:
    from .._files.staging import staged

    facts = path.stat()
    # A rename asks only the folder's permission, and would get round the file's.
    if not (facts.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PresetError(f"{path.name} is read-only.")
    with staged(path, overwrite=True) as file:
        file.write(data)
        file.flush()
        if hasattr(os, "fchown"):
            with suppress(OSError):
                os.fchown(file.fileno(), facts.st_uid, facts.st_gid)
        os.fsync(file.fileno())  # the slow part, so it comes before the last look
        if path.read_bytes() != before:
            raise PresetError(_CHANGED.format(path.name))


def _create(stored: Preset, wanted: Preset) -> Preset:
    from .._files.staging import make_folder_for, staged

    make_folder_for(wanted.path)  # first, since a path such as ../amp.nam leads through it
    saved = _edited(stored, wanted)
    with staged(wanted.path, overwrite=False) as file:
        file.write(saved.source)
    return saved


def _free_name(factory: Path) -> Path:
    """vocal.yaml, or else vocal-2.yaml and so on. Vocal.yml would answer to that name too."""
    taken = {name_key(path.stem) for path in user_folder().glob("*")}
    stems = (f"{factory.stem}-{n}" if n > 1 else factory.stem for n in count(1))
    return user_folder() / f"{next(s for s in stems if name_key(s) not in taken)}.yaml"
