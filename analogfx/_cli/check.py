"""`analogfx check`."""

from typing import TYPE_CHECKING

import click

from .._errors import PresetError
from .._text import printable
from .messages import print_error, print_warnings
from .options import preset_argument

if TYPE_CHECKING:
    from .._presets import Preset

_GUESSED = (
    "This line is not UTF-8, so the file was read as Windows-1252. "
    "If a name shows the wrong letters, save it as UTF-8."
)


@click.command()
@preset_argument("presets", metavar="PRESET...", nargs=-1, required=True)
def check(presets: tuple[str, ...]) -> None:
    """Check presets without playing them.

    PRESET is a path, or the name of a user or factory preset. Exits with 2 if any is wrong.
    """
    from .._yaml.source import decode

    all_good = True
    for name in presets:
        try:
            preset = _playable(name)
        except PresetError as error:
            print_error(error)
            all_good = False
        else:
            chain = " > ".join(effect.id for effect in preset.effects) or "no effects"
            click.echo(printable(f"{name}: OK. {preset.name}: {chain}"))
            print_warnings(preset.warnings)
            if line := decode(preset.source).guessed_from_line:
                click.echo(printable(f"{preset.path}:{line}: {_GUESSED}"), err=True)
    if not all_good:
        raise click.exceptions.Exit(2)


def _playable(name: str) -> "Preset":
    from .._effects.interface import check_installed
    from .._presets import load_preset

    preset = load_preset(name)
    try:
        for effect in preset.effects:
            check_installed(effect)
    except PresetError as error:
        raise PresetError(f"{preset.path}: {error}") from None
    return preset
