"""Where presets live, and which one a name means."""

import os
from pathlib import Path

from .._errors import PresetError, suggest
from .._text import name_key

SUFFIXES = (".yaml", ".yml")


def factory_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "_factory"
    return installed if installed.is_dir() else package.parent / "presets"


def schema_path() -> Path:
    return factory_folder() / "preset.schema.json"


def user_folder() -> Path:
    from platformdirs import user_config_path

    return user_config_path("analogfx", appauthor=False) / "presets"


def list_presets() -> dict[str, Path]:
    """Every preset that has a name. A user's preset hides the factory's of the same name."""
    found: dict[str, Path] = {}
    for folder in (user_folder(), factory_folder()):
        for path in sorted(folder.glob("[!.]*")):
            if path.suffix.lower() in SUFFIXES and path.is_file():
                found.setdefault(name_key(path.stem), path)
    return {path.stem: path for _, path in sorted(found.items())}


def find_preset(name_or_path: str | os.PathLike[str]) -> Path:
    """The file of that path if there is one, or else the preset of that name."""
    text = os.fspath(name_or_path)
    # Unlike Path's, these functions raise nothing for a name that no file could have.
    path = Path(os.path.expanduser(text))  # noqa: PTH111
    is_folder = os.path.isdir(path)  # noqa: PTH112
    if os.path.exists(path) and not is_folder:  # noqa: PTH110
        return path
    presets = list_presets()
    for name, preset in presets.items():
        if name_key(name) == name_key(text):
            return preset
    if is_folder and text:
        raise PresetError(f"{text} is a folder, not a preset.")
    if os.path.islink(path):  # noqa: PTH114
        raise PresetError(f"{text} is a link to {path.readlink()}, which leads to no file.")
    if path.suffix or path.name != text:
        raise PresetError(f"{text}: there is no such file. {_advice(path, presets)}")
    raise PresetError(f'There is no preset "{text}". {_advice(path, presets)}')


def _advice(missing: Path, presets: dict[str, Path]) -> str:
    try:
        nearby = [path for path in missing.parent.iterdir() if path.suffix.lower() in SUFFIXES]
    except (OSError, ValueError):
        nearby = []
    for path in sorted(nearby):
        if name_key(path.stem) == name_key(missing.stem):
            return f'Did you mean "{path}"?'
    return suggest(missing.stem, presets)
