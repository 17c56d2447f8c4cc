"""A new preset from effects alone, with the models that they hold written out beside it."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from .._effects import Effect, controls_of, fixtures_of, key_of, name_of
from .._effects.fixtures import File, Table
from .._errors import PresetError
from .._files.staging import make_folder_for, staged
from .._text import name_key
from .._yaml.fault import Fault
from .library import SUFFIXES
from .paths import folder_of, written_from
from .preset import VERSION, parse_preset
from .rewrite import given
from .save import is_factory
from .spelling import spelled


def export_preset(effects: Sequence[Effect], path: Path, *, force: bool) -> None:
    """The preset is written last, and only if it loads as these effects."""
    _check_path(path, force)
    models: dict[Path, bytes] = {}
    items = ("\n    ".join(_entries(effect, path, models)) for effect in effects)
    chain = "".join(f"\n  - {item}" for item in items) or " []"
    data = f"version: {VERSION}\nchain:{chain}\n".encode()
    with ExitStack() as undo:
        for place, model in models.items():
            if not place.exists():
                undo.callback(place.unlink, missing_ok=True)
            _write(place, model, overwrite=True)
        try:
            saved = parse_preset(data, path).effects
        except Fault as fault:
            raise PresetError(f"This chain cannot be a preset. {fault.in_file(path)}") from None
        for effect, twin in zip(effects, saved, strict=True):
            if effect != twin:
                raise PresetError(f"{path}: {effect.id} would not load as it is. Pickle the chain.")
        _write(path, data, overwrite=force)
        undo.pop_all()


def _check_path(path: Path, force: bool) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise PresetError(f"{path}: The name must end in {' or '.join(SUFFIXES)}.")
    if is_factory(path):
        raise PresetError(f"{path}: The factory's folder is not for saving in. Choose another.")
    if path.exists() and not path.is_file():
        raise PresetError(f"{path} is not a file that can be written.")
    if os.path.lexists(path) and not force:
        raise FileExistsError(f"{path} exists. Choose another name, or give force=True.")


def _entries(effect: Effect, preset: Path, models: dict[Path, bytes]) -> Iterator[str]:
    """What is off its default. The files that these name are added to `models`."""
    yield f"effect: {name_of(effect)}"
    if effect.id != name_of(effect):
        yield f"id: {_quoted(effect.id)}"
    for key, fixture in fixtures_of(type(effect)).items():
        value = getattr(effect, key)
        if isinstance(fixture, File):
            model, folder = fixture.to_bytes(value), folder_of(preset)
            # Named by its content, so that it never replaces a file that another preset uses.
            name = f"{name_key(effect.id)}-{hashlib.sha256(model).hexdigest()[:12]}"
            place = folder / f"{preset.stem}-files" / f"{name}{fixture.suffixes[0]}"
            models[place] = model
            yield f"{key}: {_quoted(written_from(folder, place))}"
        elif value:
            yield f"{key}: {_quoted(dict(value) if isinstance(fixture, Table) else value)}"
    for name, control in controls_of(effect).items():
        value = given(effect, name)
        if value is not None and ("." in name or value != control.default):
            yield f"{key_of(effect, name)}: {spelled(value)}"


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _write(path: Path, data: bytes, *, overwrite: bool) -> None:
    make_folder_for(path)
    with staged(path, overwrite=overwrite) as file:
        file.write(data)
