"""`analogfx circuit FILE --from PEDAL`."""

from pathlib import Path

import click

from .._effects import EFFECTS
from .._effects.pedals.pedal import Pedal, netlist_of, settings_as_circuit
from .._errors import UsageError
from .._text import printable

PEDALS = {name: kind for name, kind in EFFECTS.items() if issubclass(kind, Pedal)}


def copy_pedal(name: str, file: Path) -> None:
    """The preset alone goes to standard output, so that it can be sent to a file."""
    import yaml

    pedal = PEDALS[name]()
    netlist = netlist_of(pedal).read_bytes()
    try:
        with file.open("xb") as copy:
            copy.write(netlist)
    except FileExistsError:
        raise UsageError(f"{file} exists. Choose another name for the copy.") from None
    item = {"effect": "circuit", "id": name, "netlist": str(file), **settings_as_circuit(pedal)}
    click.echo(
        printable(f"Wrote {file}. A preset in the current folder plays it like this:"), err=True
    )
    click.echo(
        yaml.safe_dump({"chain": [item]}, sort_keys=False, default_flow_style=None), nl=False
    )
