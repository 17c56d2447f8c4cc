"""`analogfx capture`."""

import click

from .fitting import fit
from .recording import record, signal


class _InOrderOfUse(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_InOrderOfUse, commands=[signal, record, fit])
def capture() -> None:
    """Clone a compressor from recordings of it."""
