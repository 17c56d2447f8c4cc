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
from .library import factory_folder, user_folder
from .midi import Binding
from .preset import Preset, parse_preset
from .rewrite import rewritten

_CHANGED = "{} has just been changed by another program. Save again."


def save_preset(
    stored: Preset, effects: Sequence[Effect], bindings: Mapping[int, Binding]
) -> Preset:
    """Give the file that `stored` came from these settings, whole or not at all.

    A factory preset is copied to the user's folder, under a name that is free there.
    Returns what was saved, with its path.
    """
    wanted = replace(stored, effects=tuple(effects), bindings=dict(bindings))
    try:
        if not os.path.lexists(stored.path):
            data = _edited(stored.source, wanted)  # it was deleted: this is the last copy
            return _create(data, stored.path)
        before = _unchanged_bytes(stored)
        data = _edited(before, wanted)
        if stored.path.resolve().parent == factory_folder().resolve():
            return _create(data, _free_name(stored.path))
        if data != before:
            _overwrite(stored.path, before, data)
    except OSError as error:
        raise PresetError(f"{stored.path.name}: {error.strerror}.") from None
    return parse_preset(data, stored.path)


def _unchanged_bytes(stored: Preset) -> bytes:
    if not stored.path.is_file():
        raise PresetError(f"{stored.path} is not a file that can be written.")
    if (data := stored.path.read_bytes()) != stored.source:
        raise PresetError(_CHANGED.format(stored.path.name))
    return data


def _edited(data: bytes, wanted: Preset) -> bytes:
    """Only bytes that load as the wanted preset may reach the disk."""
    try:
        source = decode(data)
        data = source.encode(rewritten(source.text, wanted))
        if parse_preset(data, wanted.path) == wanted:
            return data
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


def _create(data: bytes, path: Path) -> Preset:
    from .._files.staging import make_folder_for, staged

    make_folder_for(path)
    with staged(path, overwrite=False) as file:
        file.write(data)
    return parse_preset(data, path)


def _free_name(factory: Path) -> Path:
    """vocal.yaml, or else vocal-2.yaml and so on. Vocal.yml would answer to that name too."""
    taken = {name_key(path.stem) for path in user_folder().glob("*")}
    stems = (f"{factory.stem}-{n}" if n > 1 else factory.stem for n in count(1))
    return user_folder() / f"{next(s for s in stems if name_key(s) not in taken)}.yaml"
