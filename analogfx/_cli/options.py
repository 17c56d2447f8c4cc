"""Options that several commands share."""

from functools import partial

import click

from .candidates import override_candidates, preset_candidates

preset_argument = partial(click.argument, shell_complete=preset_candidates)
"""`click.argument`, for one that names presets."""

set_option = click.option(
    "--set",
    "overrides",
    multiple=True,
    shell_complete=override_candidates,
    metavar="ID.PARAM=VALUE",
    help="Change a control of the preset, as in pultec.low_boost=4. May be repeated.",
)
"""Gives the command `overrides: tuple[str, ...]`, for `load_preset`."""
