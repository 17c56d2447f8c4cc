"""Options that several commands share."""

import click

set_option = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="ID.PARAM=VALUE",
    help="Change a control of the preset, as in pultec.low_boost=4. May be repeated.",
)
"""Gives the command `overrides: tuple[str, ...]`, for `load_preset`."""
