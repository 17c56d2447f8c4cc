"""`analogfx new`."""

import click

from .._programs import shell_word
from .._text import name_key, printable
from .candidates import preset_candidates


@click.command()
@click.argument("name")
@click.option(
    "--from",
    "original",
    metavar="PRESET",
    shell_complete=preset_candidates,
    help="Copy this preset, by path or name.",
)
def new(name: str, original: str | None) -> None:
    """Start a preset of your own.

    It goes in your presets' folder, and never replaces a file.
    """
    from .._presets import list_presets, load_preset
    from .._presets.starter import start_preset

    known = {name_key(each) for each in list_presets()}
    path = start_preset(name, None if original is None else load_preset(original)).path
    click.echo(printable(f"Wrote {path}"))
    if name_key(path.stem) in known:
        click.echo("It hides the factory preset of that name.")
    click.echo(printable(f"Play it, and edit it meanwhile: analogfx run {shell_word(path.stem)}"))
