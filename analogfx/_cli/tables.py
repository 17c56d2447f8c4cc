"""Tables for the commands that list things."""

from collections.abc import Iterable, Sequence

import click

from .._text import printable


def print_table(rows: Iterable[Sequence[str]], title: str = "", note: str = "") -> None:
    """Rows of plain text. The first column holds names to type, and is never cut or wrapped."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console()
    cells = [[printable(cell) for cell in row] for row in rows]
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    table.add_column(style="cyan", no_wrap=True)
    for _ in cells[0][1:] if cells else ():
        table.add_column(overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    heading = Text.assemble((printable(title), "bold"), printable(f"  {note}" if note else ""))
    console.print(heading, soft_wrap=True)
    if console.is_terminal:
        console.print(table)
    else:  # one row a line, for grep
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            click.echo("  ".join(["", *map(str.ljust, row, widths)]).rstrip())
    console.print()
