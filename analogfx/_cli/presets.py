"""`analogfx presets`."""

import sys
from pathlib import Path

import click

from .._errors import PresetError
from .._text import printable
from .options import preset_argument
from .tables import print_table

_DESCRIPTION_LENGTH = 300


@click.command()
@preset_argument("name", required=False)
def presets(name: str | None) -> None:
    """List the factory presets and your own, or print one."""
    if name is None:
        _list()
    else:
        _print(name)


def _print(name: str) -> None:
    """The text alone goes to standard output, so that it can be sent to a file."""
    from .._presets import find_preset
    from .._yaml.fault import Fault
    from .._yaml.source import decode, normalised, read_bytes

    path = find_preset(name)
    try:
        text = normalised(decode(read_bytes(path)).text).removesuffix("\n")
    except Fault as fault:
        raise PresetError(printable(fault.in_file(path))) from None
    click.echo(printable(f"# {path}"), err=True)
    if sys.stdout and sys.stdout.isatty():
        click.echo("\n".join(map(printable, text.expandtabs().split("\n"))))
    else:
        click.echo(text.encode())


def _list() -> None:
    from .._presets import list_presets, schema_path, user_folder

    folder, found = user_folder(), list_presets().items()
    factory = [(name, _summary(path)) for name, path in found if path.parent != folder]
    own = [(name, _summary(path)) for name, path in found if path.parent == folder]
    print_table(factory, "Factory presets")
    if own:
        print_table(own, "Your presets", f"in {folder}")
    else:
        click.echo(printable(f"Your own presets go in {folder}"))
    click.echo(printable(f"The JSON Schema for your editor is {schema_path()}"))
    click.echo("Play one with: analogfx run NAME")


def _summary(path: Path) -> str:
    from .._presets import load_preset

    try:
        preset = load_preset(path)
    except PresetError as error:
        return f"Broken: {str(error).replace(str(path), path.name)}"
    summary = preset.description or " > ".join(effect.id for effect in preset.effects)
    return summary[:_DESCRIPTION_LENGTH]
